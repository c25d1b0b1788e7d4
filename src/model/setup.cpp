#include "model/setup.hpp"

#include <algorithm>

#include "mesh/grid.hpp"
#include "model/errors.hpp"

namespace rarefy {
namespace {

BoundaryCondition condition_of_side(const Problem& problem, int side) {
  const Boundary& given = problem.side(side);
  const int axis = side / 2;
  const auto converted = [axis](const Function& function) -> BoundaryValue {
    if (!function) return [](const Point& /*at*/, double /*t*/) { return 0.0; };
    return [axis, of = of_point(function)](const Point& at, double t) { return of({t, at.along(1 - axis)}); };
  };
  const double position = side % 2 == 0 ? problem.edges_along(axis).front() : problem.edges_along(axis).back();
  return {given.type,
          outward_sign(side) * (given.sample_at - position),
          converted(given.temperature),
          converted(axis == 0 ? Function() : given.velocity_x),
          converted(axis == 0 ? given.velocity_y : Function()),
          converted(given.accommodation)};
}

std::shared_ptr<const Mesh> mesh_of(const Problem& problem) {
  if (problem.mesh) return problem.mesh;
  const std::array<bool, 2> periodic{problem.is_periodic(0), problem.axes() > 1 && problem.is_periodic(1)};
  return std::make_shared<Mesh>(grid_mesh(problem.edges, problem.y_edges, periodic));
}

}  // namespace

Setup::Setup(const Problem& problem)
    : mesh(mesh_of(problem)),
      boundaries(problem.conditions),
      nodes(problem.nodes),
      sizes(measure_sizes(*mesh, nodes)),
      gas(problem.gas),
      knudsen(of_point(problem.gas.knudsen)),
      initial_state(of_point(problem.initial.state)),
      initial_distribution(problem.initial.distribution),
      initial_deviation(problem.initial.deviation),
      velocity(problem.velocity),
      scheme(problem.scheme) {
  for (int side = 0; !problem.mesh && side < problem.sides(); ++side)
    boundaries.push_back(condition_of_side(problem, side));
  if (boundaries.size() != mesh->boundary_names.size()) {
    throw InputError(
        "a problem with a mesh needs one of its conditions for each boundary name, and one with edges needs none");
  }
  if (mesh->degree > nodes) {
    throw InputError(
        "the mesh is curved to a higher degree than the problem has nodes. Read the case again with that mesh.nodes");
  }
}

bool Setup::has_boundary(BoundaryType type) const {
  return std::any_of(boundaries.begin(), boundaries.end(),
                     [&](const BoundaryCondition& of) { return of.type == type; });
}

Boundary as_side(const BoundaryCondition& condition, int side, double position) {
  const int axis = side / 2;
  const auto converted = [&](const BoundaryValue& value) -> Function {
    if (!value) return {};
    return Bivariate<>{[=](double t, double along) { return value(Point{along, along}.with(axis, position), t); }};
  };
  return {condition.type,
          condition.type == BoundaryType::fixed ? position + outward_sign(side) * condition.sample_offset : 0,
          converted(condition.temperature),
          axis == 0 ? converted(condition.velocity_y) : Function(),
          converted(condition.accommodation),
          axis == 0 ? Function() : converted(condition.velocity_x)};
}

}  // namespace rarefy
