#include "run/convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/errors.hpp"
#include "solver/measure/difference.hpp"
#include "solver/simulation.hpp"

namespace rarefy {
namespace {

// Elements along y for each along x, or 0 in one dimension.
double rows_per_column(const CaseSource& source) {
  if (!has_two_dimensions(source)) return 0;
  const Problem own = read_case(source).problem;
  return static_cast<double>(own.elements_along(1)) / own.elements_along(0);
}

Case on_mesh(CaseSource source, int columns, double proportion) {
  source.overrides.push_back(
      proportion == 0 ? fmt::format("mesh.elements={}", columns)
                      : fmt::format("mesh.elements=[{}, {}]", columns, std::ceil(columns * proportion - 1e-9)));
  return read_case(source);
}

Snapshot solve(const Case& of, const std::function<void(const std::string&)>& warn) {
  Simulation simulation(of.problem);
  if (of.steady) simulation.solve_steady(*of.steady);
  simulation.advance_to(of.end);
  for (const std::string& warning : simulation.take_warnings()) warn(warning);
  return simulation.snapshot();
}

}  // namespace

std::vector<ConvergenceRow> study_convergence(const CaseSource& source, const std::vector<int>& elements,
                                              const std::function<void(const std::string&)>& warn) {
  if (elements.size() < 2 ||
      std::adjacent_find(elements.begin(), elements.end(), std::greater_equal<>()) != elements.end()) {
    throw InputError("--elements: give two or more counts in rising order, as in --elements 10,20,40");
  }
  const double proportion = rows_per_column(source);
  const Case finest = on_mesh(source, elements.back(), proportion);
  for (const std::string& warning : finest.warnings) warn(warning);
  std::vector<Case> cases;
  for (const int count : elements) {
    cases.push_back(on_mesh(source, count, proportion));
    cases.back().problem.velocity = finest.problem.velocity;
  }

  std::vector<ConvergenceRow> rows;
  Snapshot coarse = solve(cases.front(), warn);
  for (size_t i = 1; i < cases.size(); ++i) {
    Snapshot fine = solve(cases[i], warn);
    ConvergenceRow row;
    row.elements = elements[i - 1];
    row.finer_elements = elements[i];
    row.density = mean_difference(coarse, coarse.field("density"), fine, fine.field("density"));
    if (!fine.g.empty()) row.g = mean_difference(coarse, coarse.g, fine, fine.g);
    if (!rows.empty()) {
      const ConvergenceRow& before = rows.back();
      const auto order = [&](double earlier, double later) -> std::optional<double> {
        if (!(earlier > 0 && later > 0)) return std::nullopt;
        return std::log(earlier / later) / std::log(static_cast<double>(row.elements) / before.elements);
      };
      row.density_order = order(before.density, row.density);
      row.g_order = order(before.g.value_or(0), row.g.value_or(0));
    }
    rows.push_back(row);
    coarse = std::move(fine);
  }
  return rows;
}

}  // namespace rarefy
