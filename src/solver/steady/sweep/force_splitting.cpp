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

int rung_of(double rate) { return static_cast<int>(std::floor(std::log(1.5 * rate) / std::log(rung_ratio))); }

}  // namespace

ForceSplitting::ForceSplitting(const Discretization& space)
    : space_(space),
      pushes_(space.domain.axes),
      last_("rarefy::last_f", space.domain.elements, space.domain.nodes, space.domain.row_size()),
      rungs_(nodal_array<int>("rungs", space.domain)) {
  for (int axis = 0; axis < space.domain.axes; ++axis) {
    const double force = space.problem.gas.force.at(axis);
    if (force == 0) continue;
    pushes_[axis] = velocity_derivative(space.problem.velocity, force);
    for (double& entry : pushes_[axis]) entry *= force;
    stiffness_ += force_rate(space.problem.velocity, force);
  }
}

void ForceSplitting::prepare(const std::vector<kernels::SweepInput>& input, const kernels::Span<double***>& f) {
  copy_view(last_, f);
  std::vector<int> needed;
  for (const kernels::SweepInput& node : input) {
    if (node.rate < 100 * stiffness_) needed.push_back(rung_of(node.rate));
  }
  if (!needed.empty()) {
    const auto [lowest, highest] = std::minmax_element(needed.begin(), needed.end());
    if (*lowest < lowest_ || *highest > highest_) invert(*lowest, *highest);
  }
  std::vector<int> rungs;
  rungs.reserve(input.size());
  auto next = needed.begin();
  for (const kernels::SweepInput& node : input) rungs.push_back(node.rate < 100 * stiffness_ ? *next++ - lowest_ : -1);
  upload(rungs_, rungs);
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
