#include "model/setup.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mesh/axis.hpp"
#include "mesh/grid.hpp"
#include "model/errors.hpp"

namespace rarefy {
namespace {

BoundaryCondition condition_of_side(const Problem& problem, int side) {
  const Boundary& given = problem.side(side);
  const int axis = side / 2;
  const double position = side % 2 == 0 ? problem.edges_along(axis).front() : problem.edges_along(axis).back();
  BoundaryCondition condition{given.type, outward_sign(side) * (given.sample_at - position)};
  condition.is_developed = given.is_developed;
  for (const BoundaryKey& key : boundary_value_keys) {
    if (!(given.*key.of_side)) continue;
    condition.*key.of_condition = [axis, of = of_point(given.*key.of_side)](const Point& at, double t) {
      return of({t, at.along(1 - axis)});
    };
  }
  return condition;
}

// Throws unless it has the values that its type needs.
void require_values(const BoundaryCondition& of, const std::string& name, Equations equations) {
  const auto count = [](const auto&... values) { return (static_cast<int>(static_cast<bool>(values)) + ...); };
  const char* need = nullptr;
  if (of.type == BoundaryType::inflow && count(of.density, of.pressure, of.temperature) != 2)
    need = "two of density, pressure and temperature";
  if (of.type == BoundaryType::pressure && count(of.pressure, of.temperature) != 2)
    need = "a pressure and a temperature";
  if (of.type == BoundaryType::mass_flow && count(of.mass_flow, of.temperature) != 2)
    need = "a mass flow and a temperature";
  if (of.type == BoundaryType::wall && equations != Equations::euler && count(of.temperature, of.heat_flux) != 1)
    need = "either a temperature or a heat flux";
  if (need != nullptr) throw InputError("the boundary " + name + " needs " + need);
}

std::shared_ptr<const Mesh> mesh_of(const Problem& problem) {
  if (problem.mesh && problem.mesh->is_axisymmetric == problem.is_axisymmetric) return problem.mesh;
  const std::array<bool, 2> periodic{problem.is_periodic(0), problem.axes() > 1 && problem.is_periodic(1)};
  Mesh mesh = problem.mesh ? *problem.mesh : grid_mesh(problem.edges, problem.y_edges, periodic);
  if (mesh.is_axisymmetric != problem.is_axisymmetric) {
    mesh.is_axisymmetric = problem.is_axisymmetric;
    mesh.finish();
  }
  return std::make_shared<Mesh>(std::move(mesh));
}

// No wave runs in a steady state, so an outflow of subsonic gas stands at the initial pressure. One through which the
// initial gas streams in keeps that stream instead.
void hold_outflows(Setup& setup) {
  std::vector<bool> holds(setup.boundaries.size(), true);
  for (const FacePoint& point : setup.nodal().border_points()) {
    if (setup.boundary(point).type != BoundaryType::outflow) continue;
    const GasState gas = setup.initial_state(setup.outside(point));
    const Point velocity{gas.velocity_x, gas.velocity_y};
    if (!(gas.temperature > 0 && dot(velocity, velocity) < setup.gas.gamma() * gas.temperature) ||
        dot(velocity, point.normal) < -0.1 * std::abs(cross(velocity, point.normal)))
      holds[point.boundary] = false;
  }
  const auto initial = [&](double (*value)(const GasState&)) -> BoundaryValue {
    return [value, state = setup.initial_state](const Point& at, double /*time*/) { return value(state(at)); };
  };
  for (size_t i = 0; i < holds.size(); ++i) {
    BoundaryCondition& outflow = setup.boundaries[i];
    if (outflow.type != BoundaryType::outflow || !holds[i]) continue;
    outflow.type = BoundaryType::pressure;
    outflow.stands_for_outflow = true;
    outflow.pressure = initial([](const GasState& gas) { return gas.density * gas.temperature; });
    outflow.temperature = initial([](const GasState& gas) { return gas.temperature; });
    outflow.velocity_x = initial([](const GasState& gas) { return gas.velocity_x; });
    outflow.velocity_y = initial([](const GasState& gas) { return gas.velocity_y; });
  }
}

// The reader of a case has said all this by key. A program that fills in a Problem itself learns it here.
void require_symmetry(const Setup& setup) {
  const Mesh& mesh = *setup.mesh;
  const VelocitySettings& velocity = setup.velocity;
  if (!mesh.is_axisymmetric) {
    if ((velocity.speeds != 0 && !velocity.is_polar()) || velocity.angles != 0)
      throw InputError(
          "only an axisymmetric problem has velocity.angles, and only that or a polar grid velocity.speeds");
    return;
  }
  const auto is_sound = [&](const ElementSide& side) {
    return !lies_on_axis(mesh, side) || setup.boundaries.at(mesh.link(side).boundary).type == BoundaryType::specular;
  };
  const char* need = nullptr;
  if (velocity.speeds < 4 || velocity.angles < 4 || velocity.angles % 2 != 0)
    need = "4 or more velocity.speeds, and an even number of 4 or more velocity.angles";
  if (setup.gas.velocity_dimensions != 3 || setup.gas.force[1] != 0)
    need = "a gas of 3 velocity dimensions, with no force along y";
  if (mesh.axes == 1 || mesh.low.y < 0 || joins_two_radii(mesh) ||
      !std::all_of(mesh.border.begin(), mesh.border.end(), is_sound))
    need = "a mesh in y >= 0 that is periodic along x at most, and specular on the axis";
  if (need != nullptr) throw InputError(std::string("an axisymmetric problem needs ") + need);
}

void require_polar_grid(const Setup& setup) {
  const VelocitySettings& velocity = setup.velocity;
  const std::vector<double>& cuts = velocity.cuts;
  const bool rise = std::adjacent_find(cuts.begin(), cuts.end(), std::greater_equal<>()) == cuts.end();
  if (setup.axes() == 1 || velocity.speeds < 4 || velocity.points % 2 != 0 || cuts.empty() || cuts.front() != 0 ||
      cuts.back() != 90 || !rise || (velocity.points > 0 && velocity.points / 2 + 1 < static_cast<int>(cuts.size()))) {
    throw InputError(
        "a polar grid needs two dimensions, 4 or more speeds, cuts that rise from 0 to 90, and an even number of "
        "points, "
        "with two or more for each panel");
  }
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
      initial_rotational_temperature(of_point(problem.initial.rotational_temperature)),
      velocity(problem.velocity),
      scheme(problem.scheme),
      is_steady(problem.is_steady),
      drawn_mesh(mesh) {
  for (int side = 0; !problem.mesh && side < problem.sides(); ++side)
    boundaries.push_back(condition_of_side(problem, side));
  if (boundaries.size() != mesh->boundary_names.size()) {
    throw InputError(
        "a problem with a mesh needs one of its conditions for each boundary name, and one with edges needs none");
  }
  for (size_t i = 0; i < boundaries.size(); ++i)
    require_values(boundaries[i], mesh->boundary_names[i], scheme.equations);
  for (const ElementSide& side : mesh->border) {
    if (boundaries[mesh->link(side).boundary].type == BoundaryType::section)
      throw InputError("the section " + mesh->boundary_names[mesh->link(side).boundary] + " needs gas on both sides");
  }
  require_symmetry(*this);
  if (gas.is_polyatomic() ? gas.velocity_dimensions != 3 || !(gas.rotational_collisions >= 1)
                          : static_cast<bool>(initial_rotational_temperature)) {
    throw InputError(
        "a polyatomic gas needs an internal_dof above 0, 3 velocity_dimensions, and rotational_collisions of 1 or "
        "more");
  }
  if (velocity.is_polar()) require_polar_grid(*this);
  if ((velocity.rule == VelocityRule::hermite || velocity.is_polar()) && gas.force != std::array<double, 2>{})
    throw InputError("this velocity rule has no derivative in v, which a force needs. Choose the half-range rule");
  if (mesh->degree > nodes) {
    throw InputError(
        "the mesh is curved to a higher degree than the problem has nodes. Read the case again with that mesh.nodes");
  }
  if (is_steady && initial_state && has_boundary(BoundaryType::outflow)) hold_outflows(*this);
}

std::string Setup::describe_time(const char* word, double time) const {
  return is_steady && time == 0 ? "" : fmt::format("{} t = {:.6g} ", word, time);
}

std::string Setup::describe(const BoundaryValues::Fault& fault, const Point& at, double time) const {
  return fmt::format("{}it is {:.6g}{}. It must be {}", describe_time("at", time), fault.found,
                     axes() > 1 ? " at " + describe(at) : "", fault.need);
}

bool Setup::has_boundary(BoundaryType type) const {
  return std::any_of(boundaries.begin(), boundaries.end(),
                     [&](const BoundaryCondition& of) { return of.type == type; });
}

bool Setup::has_opening() const {
  return std::any_of(openings.begin(), openings.end(), [&](BoundaryType type) { return has_boundary(type); });
}

bool Setup::has_heated_wall() const {
  return std::any_of(boundaries.begin(), boundaries.end(),
                     [](const BoundaryCondition& of) { return static_cast<bool>(of.heat_flux); });
}

bool Setup::has_boundary_values() const {
  return std::any_of(boundaries.begin(), boundaries.end(),
                     [](const BoundaryCondition& of) { return has_values(of.type); });
}

Boundary as_side(const BoundaryCondition& condition, int side, double position) {
  const int axis = side / 2;
  Boundary result;
  result.type = condition.type;
  result.is_developed = condition.is_developed;
  if (continues_initial_gas(condition.type)) result.sample_at = position + outward_sign(side) * condition.sample_offset;
  for (const BoundaryKey& key : boundary_value_keys) {
    const BoundaryValue& value = condition.*key.of_condition;
    if (!value) continue;
    result.*key.of_side = Bivariate<>{[=](double t, double along) {
      return value(Point{along, along}.with(axis, position), t);
    }};
  }
  return result;
}

}  // namespace rarefy
