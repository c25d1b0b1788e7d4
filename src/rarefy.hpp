// The public API: read a case, then step a Simulation, or run the case into a folder.
#pragma once

#include "base/errors.hpp"
#include "case/case.hpp"
#include "case/examples.hpp"
#include "mesh/grid.hpp"
#include "output/frame.hpp"
#include "run/run.hpp"
#include "solver/runtime/runtime.hpp"
#include "solver/simulation.hpp"
