// A Problem as the code inside sees it: one mesh, its boundaries as a list, and fields as functions of a point.
#pragma once

#include "mesh/nodes.hpp"
#include "mesh/rotation.hpp"
#include "mesh/sizes.hpp"
#include "model/boundary_values.hpp"

namespace rarefy {

template <class Result>
std::function<Result(const Point&)> of_point(const std::function<Result(double)>& function) {
  if (!function) return {};
  if (const auto* of_two = function.template target<Bivariate<Result>>()) {
    return [of_x_and_y = of_two->function](const Point& at) { return of_x_and_y(at.x, at.y); };
  }
  return [function](const Point& at) { return function(at.x); };
}

struct Setup {
  // The one place where a Problem's edges, sides and functions of x are converted. Throws InputError if they do not
  // fit.
  explicit Setup(const Problem& problem);

  std::shared_ptr<const Mesh> mesh;
  std::vector<BoundaryCondition> boundaries;  // as the mesh names them
  int nodes;                                  // of an element, along each axis
  MeshSizes sizes;
  GasSettings gas;
  std::function<double(const Point&)> knudsen;
  std::function<GasState(const Point&)> initial_state;  // unless f itself is given
  std::function<double(double x, double v)> initial_distribution;
  Deviation initial_deviation;
  std::function<double(const Point&)> initial_rotational_temperature;  // or none
  VelocitySettings velocity;
  Scheme scheme;
  bool is_steady;

  // A solver works along the axes of its velocity grid. These lead back to the mesh as it was drawn.
  std::shared_ptr<const Mesh> drawn_mesh;
  Rotation as_drawn;

  // For messages.
  [[nodiscard]] std::string describe(const Point& at) const { return describe_point(axes(), as_drawn(at)); }
  // "at t = 2 ", with this word, or nothing in a steady run.
  [[nodiscard]] std::string describe_time(const char* word, double time) const;
  [[nodiscard]] std::string describe(const BoundaryValues::Fault& fault, const Point& at, double time) const;

  [[nodiscard]] int axes() const { return mesh->axes; }
  [[nodiscard]] NodalMesh nodal() const { return {*mesh, nodes}; }
  [[nodiscard]] int components() const { return gas.tangential ? 4 : 3; }
  [[nodiscard]] int reduced_distributions() const {
    return gas.reduced_distributions(mesh->is_axisymmetric ? 3 : axes());
  }

  // What the rotational one leaves for translation.
  [[nodiscard]] double initial_translational_temperature(const Point& at) const {
    const double temperature = initial_state(at).temperature;
    return temperature + gas.internal_dof / 3 * (temperature - initial_rotational_temperature(at));
  }

  [[nodiscard]] const BoundaryCondition& boundary(const FacePoint& point) const {
    return boundaries.at(point.boundary);
  }
  [[nodiscard]] const std::string& boundary_name(const FacePoint& point) const {
    return mesh->boundary_names.at(point.boundary);
  }
  [[nodiscard]] BoundaryValues values_at(const FacePoint& point, double time) const {
    return {boundary(point), point.at, time, gas.gas_constant.value_or(1)};
  }
  [[nodiscard]] bool has_boundary(BoundaryType type) const;
  [[nodiscard]] bool has_opening() const;
  [[nodiscard]] bool has_heated_wall() const;  // one with a heat flux
  [[nodiscard]] bool has_boundary_values() const;
  // Of a grid.
  [[nodiscard]] bool is_periodic(int axis) const { return boundaries.at(2 * axis).type == BoundaryType::periodic; }

  // Where a fixed boundary or an outflow reads the initial state.
  [[nodiscard]] Point outside(const FacePoint& point) const {
    return point.at + boundary(point).sample_offset * point.normal;
  }
};

// The same problem, with its mesh and all its vectors turned so that velocity.turn is 0.
Setup along_velocity_grid(Setup setup);

// A side of a line or a rectangle, at this coordinate, as a Problem holds it.
Boundary as_side(const BoundaryCondition& condition, int side, double position);

}  // namespace rarefy
