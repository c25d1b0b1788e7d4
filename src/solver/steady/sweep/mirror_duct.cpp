#include "solver/steady/sweep/mirror_duct.hpp"

#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

kernels::Velocities without_components(const kernels::Domain& domain, const std::vector<int>& axes, Tables& tables) {
  kernels::Velocities grid = domain.velocities;
  std::vector<double> components = download(kernels::Span<const double*>(grid.v(0), domain.axes * grid.size));
  for (const int axis : axes) std::fill_n(&components[size_t{1} * axis * grid.size], grid.size, 0);
  grid.tables.doubles.components = tables.keep("v_along_duct", components);
  grid.tables.floats.components = tables.keep<float>("v_along_duct", components);
  return grid;
}

bool is_duct_across(const Discretization& space, int axis) {
  const Problem& problem = space.problem;
  const bool is_solid = problem.axes() == 3;
  std::array<bool, 2> has_end{};
  const auto is_end = [&](const Point& normal) {
    const bool is_square = magnitude(normal.with(axis, 0)) < 1e-6 * magnitude(normal);
    if (is_square) has_end.at(normal[axis] > 0 ? 1 : 0) = true;
    return is_square;
  };
  for (int i = 0; i < static_cast<int>(space.conditions.border().size()); ++i) {
    const FacePoint& point = space.conditions.border()[i];
    if (is_solid ? std::abs(point.normal[axis]) < 1e-6 : !problem.condition(point).is_solid()) continue;
    const bool reflects = problem.condition(point).type == BoundaryType::specular ||
                          space.conditions.evaluate(i, 0).mirrored_share() == 1;
    if (!reflects || !is_end(point.normal)) return false;
  }
  for_each_side(*problem.mesh, [&](const ElementSide& side, const Link& link) {
    if (is_solid && link.element >= 0 && link.boundary >= 0) is_end(area_vector(*problem.mesh, side));
  });
  return has_end[0] && has_end[1];
}

}  // namespace

std::unique_ptr<MirrorDuct> MirrorDuct::find(const Discretization& space) {
  const Problem& problem = space.problem;
  const bool is_open = problem.has_opening() || problem.has_boundary(BoundaryType::fixed);
  const bool suits_plane = !problem.mesh->is_axisymmetric && is_open && !space.domain.gas.has_force();
  if (problem.axes() == 1 || (problem.axes() == 2 && !suits_plane)) return nullptr;
  std::vector<int> across;
  for (int axis = 0; axis < problem.axes(); ++axis) {
    if (is_duct_across(space, axis)) across.push_back(axis);
  }
  if (across.empty() || static_cast<int>(across.size()) == problem.axes()) return nullptr;
  return std::make_unique<MirrorDuct>(space, across);
}

MirrorDuct::MirrorDuct(const Discretization& space, const std::vector<int>& across)
    : velocities(without_components(space.domain, across, tables_)) {}

}  // namespace rarefy
