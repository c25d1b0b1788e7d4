// The metric terms of a rank's elements, on the device. A grid has none, except about an axis.
#pragma once

#include "kernels/boundary/condition.hpp"
#include "model/boundary_values.hpp"
#include "solver/space/tables.hpp"

namespace rarefy {

kernels::Geometry device_geometry(const Problem& problem, const std::vector<int>& elements, Tables& tables);

// The largest |grad xi| in an element.
double inverse_width(const NodalMesh& nodal, int element, int axis);

// That of the line that ends in this point.
kernels::Turn turn_at(const Mesh& mesh, const FacePoint& point);

inline kernels::Facing facing_at(const Mesh& mesh, const FacePoint& point) {
  return {turn_at(mesh, point), outward_sign(point.side)};
}

// The width of the element behind a point.
inline double depth_at(const NodalMesh& nodal, const FacePoint& point) {
  return 1 / inverse_width(nodal, point.element, point.axis());
}

inline kernels::Primitive primitive(const GasState& state) {
  return {state.density, state.velocity(), state.temperature};
}
inline GasState gas_state(const kernels::Primitive& w) { return {w.density, w.u.x, w.u.y, w.temperature, w.u.z}; }

}  // namespace rarefy
