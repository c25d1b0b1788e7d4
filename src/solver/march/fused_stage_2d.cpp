#include "solver/march/fused_stage.hpp"

template void rarefy::launch_fused_stage_on<2>(const Discretization&, const kernels::Stage&);
