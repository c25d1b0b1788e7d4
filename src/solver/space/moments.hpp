// Launches the kernels that take moments of g, or convert between g and f.
#pragma once

#include "kernels/measures/decomposition.hpp"
#include "kernels/measures/diagnostics.hpp"
#include "solver/space/discretization.hpp"

namespace rarefy {

void launch_diagnostics(const Discretization& space, const kernels::Diagnosis& diagnosis);

void launch_moments(const Discretization& space, const kernels::Distribution& f, const kernels::Field& U);

void launch_conversion(const Discretization& space, kernels::Conversion conversion,
                       const kernels::Span<const kernels::Maxwellian**>& maxwellians, const kernels::Distribution& from,
                       const kernels::Distribution& to,
                       const kernels::Span<const kernels::FlowGradient**>& slopes = {});

}  // namespace rarefy
