#include "cli/convergence_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "run/description.hpp"
#include "run/extrapolation.hpp"

namespace rarefy {
namespace {

using Rows = std::vector<ConvergenceRow>;

std::string order_column(std::optional<double> order) {
  return fmt::format("{:>7}", order ? fmt::format("{:.2f}", *order) : "-");
}

std::string field_table(const Rows& rows, size_t width) {
  std::string text = fmt::format("{:<{}}", "L1 difference", width);
  for (const ConvergenceRow& row : rows)
    text += fmt::format("{:>15}", fmt::format("{} to {}", row.elements, row.finer_elements));
  text += fmt::format("{:>7}{:>15}\n", "order", "error left");
  for (size_t i = 0; i < rows.front().fields.size(); ++i) {
    text += fmt::format("{:<{}}", rows.front().fields[i].name, width);
    std::vector<double> changes;
    for (const ConvergenceRow& row : rows) text += fmt::format("{:>15.3e}", changes.emplace_back(row.fields[i].value));
    const Extrapolation limit = extrapolate(rows, changes);
    text += fmt::format("{}{:>15.1e}\n", order_column(limit.order), limit.remainder);
  }
  return text;
}

std::string value_table(const Rows& rows, size_t width) {
  std::string text = fmt::format("{:<{}}{:>15}", "elements", width, rows.front().elements);
  for (const ConvergenceRow& row : rows) text += fmt::format("{:>15}", row.finer_elements);
  text += fmt::format("{:>7}{:>15}\n", "order", "extrapolated");
  for (size_t i = 0; i < rows.front().values.size(); ++i) {
    const Quantity& first = rows.front().values[i];
    std::string line = fmt::format("{:<{}}{:>15.7g}", first.name, width, first.value);
    std::vector<double> changes;
    for (const ConvergenceRow& row : rows) {
      line += fmt::format("{:>15.7g}", row.finer_values[i].value);
      changes.push_back(row.finer_values[i].value - row.values[i].value);
    }
    const Extrapolation limit = extrapolate(rows, changes);
    const double extrapolated = rows.back().finer_values[i].value + limit.remainder;
    if (first.value != 0 || extrapolated != 0)
      text += fmt::format("{}{}{:>15.7g}\n", line, order_column(limit.order), extrapolated);
  }
  return text +
         fmt::format("Where the last three meshes show no order, the extrapolation takes the design order, {}.\n",
                     rows.back().design_order);
}

std::string state_table(const Rows& rows) {
  std::string text = fmt::format("{:>8}{:>12}{:>7}{:>12}{:>7}\n", "elements", "L1 density", "order", "L1 g", "order");
  for (const ConvergenceRow& row : rows) {
    text += fmt::format("{:>8}{:>12.3e}{}{:>12}{}\n", row.elements, row.density, order_column(row.density_order),
                        row.g ? fmt::format("{:.3e}", *row.g) : "-", order_column(row.g_order));
  }
  return text + "Each row is the mean difference between its mesh and the next finer one.\n";
}

// The error of a ray effect falls only as the number of directions. So it is three times what half as many again
// change.
std::string error_table(const Study& study, size_t width) {
  const Rows& rows = study.rows;
  std::string text =
      fmt::format("{:<{}}{:>15}{:>15}{:>16}\n", "finest mesh", width, "value", "mesh error", "velocity error");
  for (size_t i = 0; i < rows.back().finer_values.size(); ++i) {
    const auto change = [&](const ConvergenceRow& row) { return row.finer_values[i].value - row.values[i].value; };
    std::vector<double> changes;
    for (const ConvergenceRow& row : rows) changes.push_back(change(row));
    const auto& [name, value] = rows.back().finer_values[i];
    if (value == 0) continue;
    text += fmt::format("{:<{}}{:>15.7g}{:>15.1e}{:>16}\n", name, width, value,
                        std::abs(extrapolate(rows, changes).remainder),
                        study.of_velocities ? fmt::format("{:.1e}", 3 * std::abs(change(*study.of_velocities))) : "-");
  }
  text += "The mesh error is the distance to the extrapolated value.\n";
  if (!study.of_velocities) return text;
  return text + fmt::format("The velocity error is three times the change from {} to {}, on {} elements.\n",
                            describe(study.grid, study.axes), describe(study.finer_grid, study.axes),
                            study.of_velocities->elements);
}

}  // namespace

std::string convergence_tables(const Study& study) {
  const Rows& rows = study.rows;
  size_t width = 0;
  for (const Quantity& quantity : rows.front().values) width = std::max(width, quantity.name.size());
  return state_table(rows) + "\n" + field_table(rows, width) + "\n" + value_table(rows, width) + "\n" +
         error_table(study, width);
}

}  // namespace rarefy
