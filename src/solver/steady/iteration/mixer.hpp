// Lays the unknowns of the sweeps out as vectors, measures how they change, and gives them to Anderson's acceleration.
#pragma once

#include "solver/steady/iteration/anderson.hpp"
#include "solver/steady/sweep/sweeper.hpp"

namespace rarefy {

class Mixer {
 public:
  Mixer(const WholeMesh& mesh, const Sweeper& sweeper, double density);

  // Forgets the earlier sweeps. From now on, each node's moments are in the units of its gas in this state.
  // A dense gas has little stress and heat flux, which yet make its loads. So their units shrink with `knudsen` (node).
  void reset(const std::vector<kernels::Conserved>& U, const std::vector<double>& knudsen);
  void forget() { anderson_.forget(); }

  void before_sweep() const;
  // Returns the root mean square of the relative change.
  [[nodiscard]] double after_sweep(const Iterate& from, const Iterate& to) const;

  // Whether it has forgotten, and leaves this sweep alone.
  [[nodiscard]] bool is_stuck(double error);

  // Replaces the `to` of that call, and the kept g, by a better guess, unless that overshoots.
  void mix(Iterate& next);

 private:
  [[nodiscard]] Iterate own_part(const Iterate& all) const;
  // Calls visit(value, unit) for each unknown, in the order of the vectors.
  template <class Visit>
  void each_unknown(Iterate& own, const Visit& visit) const;
  void store(const Iterate& iterate, const DeviceVector& vector) const;

  const WholeMesh& mesh_;
  const Sweeper& sweeper_;
  double density_;       // the unit of the kept g
  size_t moments_size_;  // of the vectors' first part. The kept g follows
  DeviceVector residual_, image_;
  Anderson anderson_;
  std::vector<kernels::Primitive> units_;  // (node)
  std::vector<double> knudsen_;            // (node of this rank)
  double least_error_ = HUGE_VAL;
  int since_least_ = 0;
};

}  // namespace rarefy
