// Launches the kernels that take moments of g, or convert between g and f.
#pragma once

#include "kernels/measures/decomposition.hpp"
#include "kernels/measures/diagnostics.hpp"
#include "solver/space/discretization.hpp"

namespace rarefy {

void launch_diagnostics(const Discretization& space, const kernels::Diagnosis& diagnosis);

// <m from>, or <v m from>, or both.
void launch_moments(const Discretization& space, const kernels::Distribution& from, const kernels::Field& moments,
                    const kernels::Fluxes& fluxes = {});

inline void launch_micro_flux(const Discretization& space, const kernels::Distribution& g,
                              const kernels::Fluxes& fluxes) {
  launch_moments(space, g, {}, fluxes);
}

void launch_conversion(const Discretization& space, kernels::Conversion conversion,
                       const kernels::Span<const kernels::Maxwellian**>& maxwellians, const kernels::Distribution& from,
                       const kernels::Distribution& to,
                       const kernels::Span<const kernels::FlowGradient**>& slopes = {});

}  // namespace rarefy
