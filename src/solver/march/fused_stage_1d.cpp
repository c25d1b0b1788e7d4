#include "solver/march/fused_stage.hpp"

template void rarefy::launch_fused_stage_on<1>(const Discretization&, const kernels::Stage&);
