// One sweep: from moments, through f, to new moments. Between sweeps the state holds them, and g.
// What goes in and out is of the whole mesh, and the same on all ranks.
#pragma once

#include <optional>

#include "solver/state.hpp"
#include "solver/steady/balance.hpp"
#include "solver/steady/force_splitting.hpp"
#include "solver/steady/products.hpp"
#include "solver/steady/sweep_order.hpp"

namespace rarefy {

class Sweeper {
 public:
  // g is kept in units of a Maxwellian at this temperature. Where collisions are rarer than `least_rate`, the last f
  // makes up the rest.
  Sweeper(const WholeMesh& mesh, const State& state, double temperature, double least_rate);

  // `times` (node) are those between collisions.
  [[nodiscard]] Swept sweep(const Iterate& from, const std::vector<double>& times);
  // The moments of the present f, which has this U.
  [[nodiscard]] Iterate measure(const std::vector<kernels::Conserved>& U);

  // Gas comes back from mirrors and periodic faces, and under a force from other velocities. The g that decides this
  // is an unknown of the search, beside the moments.
  [[nodiscard]] size_t kept_size() const { return kept_.size() * state_.g.extent(1) * state_.g.extent(2); }
  void copy_kept(double* entries, double density, bool to_vector) const;

 private:
  void take(const std::vector<kernels::SweepInput>& own);
  void solve() const;
  void exchange_traces() const;
  [[nodiscard]] std::vector<kernels::Conserved> emit(bool is_swept) const;
  [[nodiscard]] std::vector<kernels::Conserved> entering(const std::vector<kernels::Conserved>& leaving,
                                                         const std::vector<kernels::Conserved>& emitted) const;
  [[nodiscard]] SweptSums finish() const;

  const WholeMesh& mesh_;
  const Discretization& space_;
  const State& state_;
  kernels::Domain domain_;  // for f
  double least_rate_;
  SweepOrder order_;
  std::optional<ForceSplitting> force_;
  bool is_periodic_;
  bool reads_last_f_;
  kernels::Array<int*> kept_;
  kernels::Array<double*> units_;
  kernels::Array<kernels::Conserved*> incident_;
  kernels::Array<kernels::SweepTask*> tasks_;
  kernels::Array<double***> source_;  // the state's own array, unless the last f is read
  kernels::Array<double**> inflow_;
  kernels::Array<kernels::SweepInput**> input_;
  kernels::Array<kernels::SweepOutput**> output_;
  kernels::Array<kernels::NegativeTolerance*> tolerances_;
  kernels::Array<kernels::Conserved**> on_grid_, leaving_;
  kernels::Array<kernels::Conserved*> emitted_;
};

}  // namespace rarefy
