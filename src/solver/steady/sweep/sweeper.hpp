// One sweep: from moments, through f, to new moments. Between sweeps the state holds them, and g.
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
  Sweeper(const LocalMesh& local, const State& state, const kernels::Primitive& typical, bool is_near_uniform,
          double least_rate);

  [[nodiscard]] SweptArrays& arrays() { return arrays_; }

  // `times` (node) are those between collisions. With a `duct`, molecules fly only along that.
  void sweep(const Iterate& from, const List<double>& times, const MirrorDuct* duct);
  // Takes only the moments of the present f, which has this U.
  void measure(const List<kernels::Conserved>& U);
  [[nodiscard]] const Swept& swept() const { return swept_; }

  // Gas comes back from mirrors and periodic faces, and under a force from other velocities. The g that decides this
  // is an unknown of the search, beside the moments.
  [[nodiscard]] size_t kept_size() const { return kept_.size() * arrays_.g.extent(1) * arrays_.g.extent(2); }
  void copy_kept(double* entries, double density, bool to_vector) const;

 private:
  template <class Value>
  [[nodiscard]] kernels::Span<Value**> by_element(const List<Value>& list, int each) const {
    return kernels::Span<Value**>(list.data(), space_.domain.elements, each);
  }

  void fill_source(bool reads_g, const kernels::Distribution& source) const;
  void sum(bool at_nodes, const List<kernels::Conserved>& leaving) const;
  void solve(const MirrorDuct* duct) const;
  void exchange_traces() const;
  void emit(bool is_swept, const List<kernels::Conserved>& incident, const List<kernels::Conserved>& emitted) const;
  void finish() const;

  const LocalMesh& local_;
  const Discretization& space_;
  double least_rate_;
  SweepOrder order_;
  std::optional<ForceSplitting> force_;
  bool is_periodic_;
  List<int> kept_;
  bool reads_last_f_;
  SweptArrays arrays_;
  List<double> units_;
  List<kernels::NegativeTolerance> tolerances_;
  kernels::Array<kernels::Conserved**> on_grid_;
  kernels::Array<double**> defects_;
  SweptSums sums_;
  kernels::Span<kernels::SweepInput**> input_;  // of those
  Swept swept_;
};

}  // namespace rarefy
