// The solution on the device.
#pragma once

#include "kernels/dg/domain.hpp"
#include "solver/space/distribution_array.hpp"

namespace rarefy {

struct State {
  kernels::Array<kernels::Conserved**> U;  // (element, node)
  DistributionArray g;  // (element, node, velocity): f for the direct solver, none for the fluid ones

  // These follow from U and g, and are kept up to date with them.
  kernels::Array<kernels::Maxwellian**> maxwellians;
  kernels::Array<kernels::Conserved***> micro_flux;  // (axis, element, node): <v m g>
};

template <class Value>
kernels::Array<Value**> nodal_array(const std::string& name, const kernels::Domain& domain) {
  return kernels::Array<Value**>("rarefy::" + name, domain.elements, domain.nodes);
}

inline kernels::Array<kernels::Conserved***> flux_array(const std::string& name, const kernels::Domain& domain) {
  const int along_z = domain.is_axisymmetric || domain.gas.is_polyatomic() ? 1 : 0;
  return kernels::Array<kernels::Conserved***>("rarefy::" + name, domain.axes + along_z, domain.elements, domain.nodes);
}

inline State allocate_state(const kernels::Domain& domain, bool with_g) {
  return {nodal_array<kernels::Conserved>("U", domain), with_g ? distribution_array("g", domain) : DistributionArray(),
          nodal_array<kernels::Maxwellian>("maxwellians", domain), flux_array("micro_flux", domain)};
}

}  // namespace rarefy
