#include "solver/launch_fused.hpp"

template void rarefy::launch_fused_stage_on<1>(const Discretization&, const kernels::Stage&);
