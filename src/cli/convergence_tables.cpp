#include "cli/convergence_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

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

}  // namespace

std::string state_table(const Rows& rows) {
  std::string text = fmt::format("{:>8}{:>12}{:>7}{:>12}{:>7}\n", "elements", "L1 density", "order", "L1 g", "order");
  for (const ConvergenceRow& row : rows) {
    text += fmt::format("{:>8}{:>12.3e}{}{:>12}{}\n", row.elements, row.density, order_column(row.density_order),
                        row.g ? fmt::format("{:.3e}", *row.g) : "-", order_column(row.g_order));
  }
  return text + "Each row is the mean difference between its mesh and the next finer one.\n";
}

std::string extrapolation_tables(const Rows& rows) {
  size_t width = 0;
  for (const Quantity& quantity : rows.front().values) width = std::max(width, quantity.name.size());
  return "\n" + field_table(rows, width) + "\n" + value_table(rows, width);
}

}  // namespace rarefy
