#include "solver/steady/sweep/mirror_duct.hpp"

#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

kernels::Velocities without_component(kernels::Velocities grid, int axis, Tables& tables) {
  std::vector<double> components = download(kernels::Span<const double*>(grid.v(0), max_axes * grid.size));
  std::fill_n(&components[size_t{1} * axis * grid.size], grid.size, 0);
  grid.tables.doubles.components = tables.keep("v_along_duct", components);
  grid.tables.floats.components = tables.keep<float>("v_along_duct", components);
  return grid;
}

}  // namespace

std::unique_ptr<MirrorDuct> MirrorDuct::find(const Discretization& space) {
  const Problem& problem = space.problem;
  const bool is_open = problem.has_opening() || problem.has_boundary(BoundaryType::fixed);
  if (problem.axes() == 1 || problem.mesh->is_axisymmetric || !is_open || space.domain.gas.has_force()) return nullptr;
  for (int across = 0; across < problem.axes(); ++across) {
    std::array<bool, 2> has_mirror{};
    bool is_duct = true;
    for (int i = 0; i < static_cast<int>(space.conditions.border().size()); ++i) {
      const FacePoint& point = space.conditions.border()[i];
      if (!problem.condition(point).is_solid()) continue;
      const bool reflects = problem.condition(point).type == BoundaryType::specular ||
                            space.conditions.evaluate(i, 0).mirrored_share() == 1;
      is_duct = is_duct && reflects && magnitude(point.normal.with(across, 0)) < 1e-6;
      has_mirror.at(point.normal[across] > 0 ? 1 : 0) = true;
    }
    if (is_duct && has_mirror[0] && has_mirror[1]) return std::make_unique<MirrorDuct>(space, across);
  }
  return nullptr;
}

MirrorDuct::MirrorDuct(const Discretization& space, int across)
    : velocities(without_component(space.domain.velocities, across, tables_)) {}

}  // namespace rarefy
