// r_h, the DG derivative of T, with those of u beside it; and Scheme II's source, which they give in closed form:
//   (I - Pi) v dM/dx = (A r / sqrt(T) + 2 B : grad u) M.
#pragma once

#include "kernels/core/domain.hpp"
#include "kernels/core/launch.hpp"
#include "kernels/gas/modulated_maxwellian.hpp"

namespace rarefy::kernels {

// The velocity and temperature, or their derivatives along x.
struct Flow {
  double ux, uy, temperature;
};

KOKKOS_FORCEINLINE_FUNCTION Flow operator+(const Flow& a, const Flow& b) {
  return {a.ux + b.ux, a.uy + b.uy, a.temperature + b.temperature};
}
KOKKOS_FORCEINLINE_FUNCTION Flow operator*(double s, const Flow& a) { return {s * a.ux, s * a.uy, s * a.temperature}; }

template <class State>
KOKKOS_FORCEINLINE_FUNCTION Flow flow_of(const State& w) {
  return {w.ux, w.uy, w.temperature};
}

// Holds an element's face values, which are those of the trace of U, not the trace of nodal T and u.
class ElementGradient {
 public:
  KOKKOS_FORCEINLINE_FUNCTION ElementGradient(const Domain& domain, const Field& state, const Maxwellian* nodal,
                                              int element)
      : domain_(domain),
        nodal_(nodal),
        inverse_width_(domain.inverse_width(element)),
        at_left_(face_value(domain, state, element, left)),
        at_right_(face_value(domain, state, element, right)) {}

  KOKKOS_FORCEINLINE_FUNCTION Flow operator()(int k) const {
    const auto at_node = [&](int m) { return flow_of(nodal_[m]); };
    return inverse_width_ * weak_derivative(*domain_.basis, domain_.nodes, k, at_node, at_left_, at_right_);
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static Flow face_value(const Domain& domain, const Field& state, int element, Side side) {
    return blend(
        domain.outer_share_of_state(domain.face(element, side), side),
        [&] { return flow_of(domain.gas.primitive(domain.trace(state, element, side))); },
        [&] { return flow_of(domain.gas.primitive(domain.outer_state(state, element, side))); });
  }

  const Domain& domain_;
  const Maxwellian* nodal_;
  double inverse_width_;
  Flow at_left_, at_right_;
};

// scale * (I - Pi) v dM/dx. The heat and shear parts have a factor each, as the Chapman-Enskog g needs.
template <int R>
KOKKOS_FORCEINLINE_FUNCTION ModulatedGaussian<R, 3> gradient_source(const Gas& gas, const Maxwellian& M,
                                                                    const Flow& slope, double scale,
                                                                    double heat_factor = 1) {
  const double heat = heat_factor * slope.temperature * M.inverse_sigma;
  const double dilation = R > transverse_energy ? gas.gamma_minus_1 * slope.ux : 0;
  const double normal = 0.5 * (gas.dimensions - 1) * dilation;
  // Where the grid widened the Gaussian, this keeps the true pressure in the stress and the heat flux.
  const double narrowing = M.temperature * M.inverse_sigma * M.inverse_sigma;
  return reduce<R, 3>(gas, M, {{-normal, -1.5 * heat, normal, 0.5 * heat}, {0, slope.uy}, {-dilation, heat}, 0},
                      scale * narrowing * M.peak());
}

struct Gradient {
  Domain domain;
  Field state;
  Span<const Maxwellian**> maxwellians;
  Span<Flow**> slopes;

  KOKKOS_FUNCTION void operator()(int element) const {
    const ElementGradient gradient(domain, state, &maxwellians(element, 0), element);
    for (int k = 0; k < domain.nodes; ++k) slopes(element, k) = gradient(k);
  }
};

inline void launch(const Gradient& kernel) {
  static const std::string label = "rarefy::gradient";
  launch_on_elements(label, kernel.domain.elements, kernel);
}

}  // namespace rarefy::kernels
