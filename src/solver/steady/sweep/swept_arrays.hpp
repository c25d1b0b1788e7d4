// The arrays that sweeps work on. In mixed precision they start as floats, and may have to become doubles.
#pragma once

#include <optional>

#include "kernels/steady/background.hpp"
#include "solver/space/discretization.hpp"
#include "solver/space/state.hpp"

namespace rarefy {

class SweptArrays {
 public:
  // Floats count f in about this density, and from the `uniform` gas if there is one.
  SweptArrays(const Discretization& space, const State& state, bool has_own_source, double density,
              const std::optional<kernels::Primitive>& uniform);

  // Goes on in doubles. The state's Maxwellians must be finite.
  void widen();
  // Takes the moments out of g, and leaves it in the state.
  void publish();
  // Before the next sweep. Where the grid misses M, those moments are part of the f that it reads.
  void take_back();

  kernels::Domain domain;  // for f
  kernels::Background background;
  DistributionArray g;           // the state's own, until it is widened
  kernels::Distribution f;       // the same memory, during a sweep
  kernels::Distribution source;  // and again, unless the last f is read

 private:
  void allocate(const kernels::Distribution& form);
  [[nodiscard]] kernels::Distribution put_aside() const;

  const Discretization& space_;
  const State& state_;
  bool has_own_source_;
  bool is_put_aside_ = false;
  DistributionArray own_source_, inflow_;
  Tables tables_;
};

}  // namespace rarefy
