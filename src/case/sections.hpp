// The readers of a case's sections, in the order in which they depend on one another.
#pragma once

#include "case/case.hpp"
#include "case/settings.hpp"
#include "grid/mesh.hpp"

namespace rarefy {

// Reading a formula comes before the mesh is built, and checking its values after, so that no error waits on another.
struct MeshRequest {
  std::vector<double> x;
  double elements = 1;
  Spacing spacing = Spacing::uniform;
};

void read_gas(Settings& settings, const CaseSource& source, GasSettings& gas);
MeshRequest read_mesh(Settings& settings, Problem& problem);
void read_initial(Settings& settings, const CaseSource& source, Problem& problem);
void read_boundaries(Settings& settings, Problem& problem);
void read_scheme(Settings& settings, Problem& problem);
void read_time_and_output(Settings& settings, Case& result);

// The gas that a run starts with, and that its walls emit.
struct GasSample {
  double x;
  GasState state;
};

// Checks the formulas' values on the mesh. Returns the initial state in order of x, unless f itself is given.
std::vector<GasSample> check_initial_values(Settings& settings, Problem& problem);
std::vector<GasSample> check_wall_values(Settings& settings, const Case& result);

// The memory that a run would need. Complains if this machine has less.
double check_memory(Settings& settings, const Problem& problem, double elements, double points);

}  // namespace rarefy
