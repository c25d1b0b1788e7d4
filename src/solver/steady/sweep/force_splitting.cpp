#include "solver/steady/sweep/force_splitting.hpp"

#include "algebra/dense.hpp"
#include "solver/space/state.hpp"
#include "solver/space/transfer.hpp"
#include "solver/space/view_copies.hpp"
#include "solver/steady/sweep/launches.hpp"

namespace rarefy {
namespace {

// Rung n is the rate 3^n. The splitting is stable with any up to twice the true one.
constexpr double rung_ratio = 3;

KOKKOS_INLINE_FUNCTION int rung_of(double rate) {
  return static_cast<int>(std::floor(std::log(1.5 * rate) / std::log(rung_ratio)));
}

// Of the rates below a bound, or 0 if there are none.
double greatest_power(const kernels::List<kernels::SweepInput>& input, double bound, double power) {
  const auto consider = KOKKOS_LAMBDA(int i, kernels::Tally& tally) {
    if (input(i).rate < bound) tally.consider(std::pow(input(i).rate, power), i);
  };
  return kernels::reduce_on_elements("rarefy::force_rates", input.extent_int(0), consider).most;
}

}  // namespace

ForceSplitting::ForceSplitting(const Discretization& space)
    : space_(space),
      pushes_(space.domain.axes),
      last_("rarefy::last_f", space.domain.elements, space.domain.nodes, space.domain.row_size()),
      pushed_("rarefy::pushed_f", last_.layout()),
      rungs_(nodal_array<int>("rungs", space.domain)) {
  for (int axis = 0; axis < space.domain.axes; ++axis) {
    const double force = space.problem.gas.force.at(axis);
    if (force == 0) continue;
    pushes_[axis] = velocity_derivative(space.problem.velocity, force);
    for (double& entry : pushes_[axis]) entry *= force;
    stiffness_ += force_rate(space.problem.velocity, force);
  }
}

void ForceSplitting::prepare(const kernels::List<kernels::SweepInput>& input, const kernels::Span<double***>& f) {
  copy_view(last_, f);
  const int nodes = input.extent_int(0);
  const double weak = 100 * stiffness_;  // beside such a rate, the force needs no inverse
  const auto extreme_rate = [&](double power) { return std::pow(greatest_power(input, weak, power), power); };
  if (const double fastest = extreme_rate(1); fastest > 0) {
    const int lowest = rung_of(extreme_rate(-1));
    if (lowest < lowest_ || rung_of(fastest) > highest_) invert(lowest, rung_of(fastest));
  }
  int* rungs = rungs_.data();
  const int lowest = lowest_;
  const int highest = highest_;
  kernels::launch_on_elements(
      "rarefy::force_rungs", nodes, KOKKOS_LAMBDA(int i) {
        const double rate = input(i).rate;
        rungs[i] = rate < weak ? kernels::smaller(kernels::larger(rung_of(rate), lowest), highest) - lowest : -1;
      });
}

void ForceSplitting::invert(int lowest, int highest) {
  const size_t points = space_.grid.v.size();
  std::vector<double> all;
  for (int rung = lowest; rung <= highest; ++rung) {
    std::vector<double> diagonal(points * points);
    for (size_t i = 0; i < points; ++i) diagonal[i * points + i] = std::pow(rung_ratio, rung);
    for (int axis = 0; axis < (space_.domain.is_axisymmetric ? 1 : space_.domain.axes); ++axis) {
      std::vector<double> matrix = diagonal;
      for (size_t i = 0; i < pushes_[axis].size(); ++i) matrix[i] += pushes_[axis][i];
      const std::vector<double> spread = space_.layout.along_axis(axis, solve_dense(matrix, diagonal));
      all.insert(all.end(), spread.begin(), spread.end());
    }
  }
  lowest_ = lowest;
  highest_ = highest;
  const size_t count = highest - lowest + 1;
  inverses_ = kernels::Array<double**>("rarefy::force_inverses", count, all.size() / count);
  upload(inverses_, all);
}

void ForceSplitting::respond(const kernels::Span<double***>& f) const {
  launch_force_response(space_, {space_.domain, rungs_, inverses_, last_, f});
}

}  // namespace rarefy
