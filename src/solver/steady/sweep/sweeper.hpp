// One sweep: from moments, through f, to new moments. Between sweeps the state holds them, and g.
// What goes in and out is of the whole mesh, and the same on all ranks.
#pragma once

#include <optional>

#include "solver/steady/sweep/balance.hpp"
#include "solver/steady/sweep/force_splitting.hpp"
#include "solver/steady/sweep/mirror_duct.hpp"
#include "solver/steady/sweep/swept_arrays.hpp"

namespace rarefy {

class Sweeper {
 public:
  // g is kept in units of the `typical` gas, which floats count from if `is_near_uniform`. Where collisions are rarer
  // than `least_rate`, the last f makes up the rest.
  Sweeper(const WholeMesh& mesh, const State& state, const kernels::Primitive& typical, bool is_near_uniform,
          double least_rate);

  [[nodiscard]] SweptArrays& arrays() { return arrays_; }

  // `times` (node) are those between collisions. With a `duct`, molecules fly only along that.
  [[nodiscard]] Swept sweep(const Iterate& from, const std::vector<double>& times, const MirrorDuct* duct);
  // The moments of the present f, which has this U.
  [[nodiscard]] Iterate measure(const std::vector<kernels::Conserved>& U);

  // Gas comes back from mirrors and periodic faces, and under a force from other velocities. The g that decides this
  // is an unknown of the search, beside the moments.
  [[nodiscard]] size_t kept_size() const { return kept_.size() * arrays_.g.extent(1) * arrays_.g.extent(2); }
  void copy_kept(double* entries, double density, bool to_vector) const;

 private:
  void take(const std::vector<kernels::SweepInput>& own);
  void fill_source(bool reads_g, const kernels::Distribution& source) const;
  void sum(const kernels::Span<kernels::SweepOutput**>& output) const;
  void solve(const MirrorDuct* duct) const;
  void exchange_traces() const;
  [[nodiscard]] std::vector<kernels::Conserved> emit(bool is_swept) const;
  [[nodiscard]] std::vector<kernels::Conserved> entering(const std::vector<kernels::Conserved>& leaving,
                                                         const std::vector<kernels::Conserved>& emitted) const;
  [[nodiscard]] SweptSums finish() const;

  const WholeMesh& mesh_;
  const Discretization& space_;
  double least_rate_;
  SweepOrder order_;
  std::optional<ForceSplitting> force_;
  bool is_periodic_;
  kernels::Array<int*> kept_;
  bool reads_last_f_;
  SweptArrays arrays_;
  kernels::Array<double*> units_;
  kernels::Array<kernels::Conserved*> incident_;
  kernels::Array<kernels::SweepInput**> input_;
  kernels::Array<kernels::SweepOutput**> output_;
  kernels::Array<kernels::NegativeTolerance*> tolerances_;
  kernels::Array<kernels::Conserved**> on_grid_, leaving_;
  kernels::Array<kernels::Conserved*> emitted_;
  kernels::Array<double**> defects_;
};

}  // namespace rarefy
