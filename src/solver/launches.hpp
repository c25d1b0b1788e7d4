// Launches the kernels that have a velocity axis, for the number of reduced distributions that the gas carries.
// Only these functions instantiate those kernels, which keeps the build short.
#pragma once

#include "kernels/core/stage.hpp"
#include "kernels/decomposition.hpp"
#include "solver/discretization.hpp"

namespace rarefy {

void launch_fused_stage(const Discretization& space, const kernels::Stage& stage);
void launch_direct_stage(const Discretization& space, const kernels::Stage& stage);

// What the split kernels hand to one another.
struct SplitArrays {
  kernels::Array<double***> transport;
  kernels::Array<kernels::Flow**> slopes;
};

void launch_split_stage(const Discretization& space, const kernels::Stage& stage, const SplitArrays& arrays);

// Does nothing unless an end reflects or emits.
void launch_kinetic_ends(const Discretization& space, const kernels::Field& U, const kernels::Distribution& g,
                         double time);

void launch_moments(const Discretization& space, kernels::Moment moment, const kernels::Distribution& from,
                    const kernels::Field& moments);

void launch_conversion(const Discretization& space, kernels::Conversion conversion,
                       const kernels::Span<const kernels::Maxwellian**>& maxwellians, const kernels::Distribution& from,
                       const kernels::Distribution& to, const kernels::Span<const kernels::Flow**>& slopes = {});

}  // namespace rarefy
