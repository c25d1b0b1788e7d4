// The readers of a case's sections, in the order in which they depend on one another.
#pragma once

#include "case/case.hpp"
#include "case/gas_survey.hpp"
#include "case/settings.hpp"
#include "grid/mesh.hpp"

namespace rarefy {

// Reading a formula comes before the mesh is built, and checking its values after, so that no error waits on another.
struct AxisRequest {
  std::vector<double> edges;  // the two ends, or all
  double elements = 1;
  Spacing spacing = Spacing::uniform;
};

using MeshRequest = std::vector<AxisRequest>;

inline constexpr std::array<const char*, 2> axis_keys{"mesh.x", "mesh.y"};

inline std::string boundary_prefix(int side) { return std::string("boundary.") + side_names.at(side) + "."; }

void read_gas(Settings& settings, const CaseSource& source, GasSettings& gas);
MeshRequest read_mesh(Settings& settings, Problem& problem);
void read_initial(Settings& settings, const CaseSource& source, Problem& problem);
void read_boundaries(Settings& settings, const MeshRequest& mesh, Problem& problem);
void read_scheme(Settings& settings, Problem& problem);
void read_time_and_output(Settings& settings, Case& result);

// These check the formulas' values on the mesh, and survey the gas that a run starts with, and that its walls emit.
GasSurvey check_initial_values(Settings& settings, Problem& problem);
GasSurvey check_wall_values(Settings& settings, const Case& result);

// The samples of those surveys. The initial ones lie at the nodes and outside fixed ends; unless f itself is given.
using SampleVisitor = std::function<void(const GasSample&)>;
void for_each_initial_sample(const Problem& problem, const SampleVisitor& visit);
void for_each_wall_sample(Settings& settings, const Case& result, const SampleVisitor& visit);

// The memory that a run would need, with `points` velocities along each axis. Complains if the ranks have less.
double check_memory(Settings& settings, const Ranks& ranks, const Problem& problem, double elements, double points);

}  // namespace rarefy
