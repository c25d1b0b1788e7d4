// Carries f from its sources through the mesh, and keeps the little of it that a search needs: its sums, and some
// traces. f itself can be had by taking the last pass again.
#pragma once

#include <memory>
#include <optional>

#include "kernels/steady/sweep.hpp"
#include "solver/steady/sweep/mirror_duct.hpp"
#include "solver/steady/sweep/trace_plan.hpp"

namespace rarefy {

class Transport {
 public:
  struct Precision {
    bool is_single;
    double density;                             // floats count f in about this, ...
    std::optional<kernels::Primitive> uniform;  // ... and from this gas, if there is one
  };

  // Molecules fly only `along` a duct, if there is one. The two lists are filled before each pass.
  Transport(const Discretization& space, const Precision& precision, std::shared_ptr<const MirrorDuct> along,
            kernels::List<kernels::SweepInput> input, kernels::List<kernels::NegativeTolerance> tolerances);

  // Adds up the bins anew. It starts from the kept traces, which must be of f.
  void run(const kernels::Pass& pass);
  // To the kept traces: the M of this U (node), times a sign. `leaving` (point) may then take the flux of U in them.
  void add_equilibrium(double sign, const kernels::List<kernels::Conserved>& U,
                       const kernels::Span<kernels::Conserved**>& leaving = {}) const;

  // These are for the time between sweeps, while the kept traces are of f - M.
  // The other keeps the same ones, and may be in floats where this is not.
  void take_traces_from(const Transport& other) const;
  // The f of the last pass, which gave this U (node). All ranks must call this, and the next.
  [[nodiscard]] DistributionArray distribution(const kernels::List<kernels::Conserved>& U) const;
  // Likewise g, beside these Maxwellians.
  void write_deviation(const kernels::Span<const kernels::Maxwellian**>& maxwellians,
                       const kernels::Distribution& g) const;

  const std::shared_ptr<const MirrorDuct> duct;
  const TracePlan plan;
  kernels::SweepArrays arrays;
  kernels::Distribution traces;  // (point of the Ends, 1, velocity)

  [[nodiscard]] void* sources() const { return sources_.data(); }

 private:
  void set_background(const kernels::Primitive& uniform, kernels::Distribution& form);
  void launch_tasks(const kernels::SweepArrays& with) const;
  [[nodiscard]] DistributionArray repeated() const;
  void repeat(const kernels::Distribution& f) const;
  [[nodiscard]] kernels::Distribution lasting() const;

  const Discretization& space_;
  kernels::List<kernels::SweepInput> input_;
  kernels::List<kernels::NegativeTolerance> tolerances_;
  DistributionArray pool_;
  DistributionArray before_;  // the lasting traces as the last pass found them, unless f is kept
  kernels::Array<char*> sources_;
  Tables tables_;
};

}  // namespace rarefy
