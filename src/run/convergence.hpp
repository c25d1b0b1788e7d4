// One case on a series of meshes, and on a finer velocity grid.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "case/case.hpp"

namespace rarefy {

struct Quantity {
  std::string name;
  double value;
};

// The L1 differences between one mesh and the next, and their orders against the row before.
struct ConvergenceRow {
  int elements = 0;
  int finer_elements = 0;
  double density = 0;
  std::optional<double> g;  // none for the fluid equations
  std::optional<double> density_order, g_order;
  std::vector<Quantity> fields{};  // the difference of each
  // On either mesh: the root mean square of each field, and each boundary's loads.
  std::vector<Quantity> values{}, finer_values{};
  double refinement = 0;  // the size of an element over that of a finer one
  int design_order = 0;
};

struct Study {
  std::vector<ConvergenceRow> rows;
  // From the second finest mesh to the same with more velocities. None for the fluid equations.
  std::optional<ConvergenceRow> of_velocities;
  VelocitySettings grid, finer_grid;
  int axes = 1;
};

// All meshes take the velocity grid of the finest. In two dimensions the counts are along x, and those along y keep
// the proportion that the case has.
Study study_convergence(const CaseSource& source, const std::vector<int>& elements,
                        const std::function<void(const std::string&)>& warn);

// The same for a file's mesh, at these values of mesh.refine. The rows count all its elements.
Study study_refinement(const CaseSource& source, const std::vector<int>& refinements,
                       const std::function<void(const std::string&)>& warn);

}  // namespace rarefy
