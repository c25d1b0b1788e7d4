#include "run/convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "base/errors.hpp"
#include "grid/resized.hpp"
#include "solver/measure/difference.hpp"
#include "solver/simulation.hpp"

namespace rarefy {
namespace {

// Elements along each other axis, for each along x.
std::vector<double> proportions_of(const CaseSource& source) {
  if (space_dimensions(source) == 1) return {};
  const Problem own = read_case(source).problem;
  if (!own.mesh->is_grid())
    throw InputError(
        "--elements is for a line, a rectangle or a box. For mesh.file, give levels of refinement, as in --refine "
        "0,1,2");
  std::vector<double> proportions;
  for (int axis = 1; axis < own.axes(); ++axis)
    proportions.push_back(static_cast<double>(own.mesh->elements_along(axis)) / own.mesh->elements_along(0));
  return proportions;
}

CaseSource on_mesh(CaseSource source, int columns, const std::vector<double>& proportions) {
  std::string counts = fmt::to_string(columns);
  for (const double proportion : proportions) counts += fmt::format(", {}", std::ceil(columns * proportion - 1e-9));
  source.overrides.push_back("mesh.elements=" + (proportions.empty() ? counts : "[" + counts + "]"));
  return source;
}

bool is_result(const NodalField& field) {
  static const std::set<std::string> others{"x", "y", "z", "weight", "knudsen", "mach", "number_density"};
  return others.count(field.name) == 0;
}

struct Solution {
  Snapshot state;
  std::vector<Quantity> values;
};

Solution solve(const Case& of, const std::function<void(const std::string&)>& warn) {
  Simulation simulation(of.problem);
  if (of.steady) simulation.solve_steady(*of.steady);
  simulation.advance_to(of.end);
  for (const std::string& warning : simulation.take_warnings()) warn(warning);
  Solution solution{simulation.snapshot(), {}};
  const std::vector<double>& weight = solution.state.field("weight");
  for (const NodalField& field : solution.state.fields) {
    if (!is_result(field)) continue;
    double sum = 0;
    for (size_t i = 0; i < weight.size(); ++i) sum += weight[i] * field.values[i] * field.values[i];
    solution.values.push_back(
        {"rms " + field.name, std::sqrt(sum / std::accumulate(weight.begin(), weight.end(), 0.0))});
  }
  for (const BoundaryLoad& load : simulation.boundary_loads()) {
    for (const auto& [name, value] : load.by_name()) solution.values.push_back({load.name + " " + name, value});
  }
  return solution;
}

void require_rising(const std::vector<int>& values, const std::string& remedy) {
  if (values.size() < 2 || std::adjacent_find(values.begin(), values.end(), std::greater_equal<>()) != values.end())
    throw InputError(remedy);
}

// Half as many again of each count. Its box would change a march's step too.
VelocitySettings finer(const VelocitySettings& grid, bool is_steady) {
  return resized(grid, 1.5, counts_of(grid), is_steady);
}

ConvergenceRow difference(const Solution& coarse, const Solution& fine) {
  ConvergenceRow row;
  for (const NodalField& field : fine.state.fields) {
    if (!is_result(field)) continue;
    row.fields.push_back(
        {field.name, mean_difference(coarse.state, coarse.state.field(field.name), fine.state, field.values)});
    if (field.name == "density") row.density = row.fields.back().value;
  }
  row.values = coarse.values;
  row.finer_values = fine.values;
  return row;
}

// Each case's `elements` count along so many dimensions.
Study compare(std::vector<Case> cases, const std::vector<int>& elements, int dimensions,
              const std::function<void(const std::string&)>& warn) {
  const Problem& finest = cases.back().problem;
  Study study{{}, {}, finest.velocity, finer(finest.velocity, finest.is_steady), finest.axes()};
  for (Case& of : cases) of.problem.velocity = study.grid;
  std::vector<ConvergenceRow>& rows = study.rows;
  Solution last = solve(cases.front(), warn);
  for (size_t i = 1; i < cases.size(); ++i) {
    if (i + 1 == cases.size() && finest.scheme.kinetic()) {
      cases[i - 1].problem.velocity = study.finer_grid;
      study.of_velocities = difference(last, solve(cases[i - 1], [](const std::string& /*said already*/) {}));
      study.of_velocities->elements = elements[i - 1];
    }
    Solution next = solve(cases[i], warn);
    ConvergenceRow row = difference(last, next);
    row.elements = elements[i - 1];
    row.finer_elements = elements[i];
    if (!next.state.g.empty()) row.g = mean_difference(last.state, last.state.g, next.state, next.state.g);
    row.refinement = std::pow(static_cast<double>(row.finer_elements) / row.elements, 1.0 / dimensions);
    row.design_order = cases[i].problem.nodes;
    if (!rows.empty()) {
      const ConvergenceRow& before = rows.back();
      const auto order = [&](double earlier, double later) -> std::optional<double> {
        if (!(earlier > 0 && later > 0)) return std::nullopt;
        return dimensions * std::log(earlier / later) / std::log(static_cast<double>(row.elements) / before.elements);
      };
      row.density_order = order(before.density, row.density);
      row.g_order = order(before.g.value_or(0), row.g.value_or(0));
    }
    rows.push_back(row);
    last = std::move(next);
  }
  return study;
}

// All meshes have the velocity grid of the finest, which is chosen again if it misses the gas on any.
Study compare(CaseSource finest, std::vector<Case> cases, const std::vector<int>& elements, int dimensions,
              const std::function<void(const std::string&)>& warn) {
  for (const std::string& warning : cases.back().warnings) warn(warning);
  cases.back() = with_provisional_grid(cases.back());
  for (;;) {
    try {
      return compare(cases, elements, dimensions, warn);
    } catch (const GridFault& fault) {
      cases.back() = choose_grid_again(finest, cases.back(), fault.gas);
    }
  }
}

}  // namespace

Study study_convergence(const CaseSource& source, const std::vector<int>& elements,
                        const std::function<void(const std::string&)>& warn) {
  require_rising(elements, "--elements: give two or more counts in rising order, as in --elements 10,20,40");
  const std::vector<double> proportion = proportions_of(source);
  std::vector<Case> cases(elements.size());
  for (size_t i = cases.size(); i-- > 0;)
    cases[i] = read_case(on_mesh(source, elements[i], proportion));  // the finest may be refused
  return compare(on_mesh(source, elements.back(), proportion), std::move(cases), elements, 1, warn);
}

Study study_refinement(const CaseSource& source, const std::vector<int>& refinements,
                       const std::function<void(const std::string&)>& warn) {
  require_rising(refinements, "--refine: give two or more levels in rising order, as in --refine 0,1,2");
  if (read_case(source).problem.mesh->is_grid())
    throw InputError("a line, a rectangle or a box needs its meshes named, as in --elements 10,20,40");
  std::vector<Case> cases;
  std::vector<int> elements;
  CaseSource refined;
  for (const int level : refinements) {
    refined = source;
    refined.overrides.push_back(fmt::format("mesh.refine={}", level));
    cases.push_back(read_case(refined));
    elements.push_back(cases.back().problem.elements());
  }
  return compare(refined, std::move(cases), elements, space_dimensions(source), warn);
}

}  // namespace rarefy
