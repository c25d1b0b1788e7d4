#include "refine/boundary_formulas.hpp"

#include <algorithm>
#include <numeric>

#include "mesh/sheets.hpp"
#include "mesh/split.hpp"
#include "model/boundary_values.hpp"

namespace rarefy {
namespace {

constexpr int samples_of_boundary = 20000, least_samples_of_side = 64;

// (side): the error of its nodes' integral, over the integral along all sides of the formula's departure from its mean.
std::vector<double> missed_shares(const Problem& problem, const std::vector<ElementSide>& sides,
                                  const BoundaryValue& formula) {
  const Mesh& mesh = *problem.mesh;
  const NodalBasis basis(problem.nodes);
  const int axes = mesh.axes - 1;  // of a side
  const int wanted = std::max(least_samples_of_side, samples_of_boundary / static_cast<int>(sides.size()));
  const int along = axes == 1 ? wanted : static_cast<int>(std::sqrt(wanted));
  const int count = raised(along, axes);
  std::vector<double> gaps;
  std::vector<std::pair<double, double>> samples;  // with the length that each stands for
  double length = 0;
  double integral = 0;
  for (const ElementSide& side : sides) {
    const auto value_at = [&](const Point& within) { return formula(map_on_side(mesh, side, within).at, 0); };
    const double own_length = magnitude(map_on_side(mesh, side, 0).metric(side.side / 2));
    double mean = 0;
    for (int i = 0; i < count; ++i) {
      Point within;
      for (int axis = 0; axis < axes; ++axis) within[axis] = (digit(i, along, axis) + 0.5) / along - 0.5;
      mean += samples.emplace_back(value_at(within), own_length / count).first / count;
    }
    length += own_length;
    integral += own_length * mean;
    for (int k = 0; k < raised(basis.size(), axes); ++k) mean -= basis.weight(axes, k) * value_at(basis.point(axes, k));
    gaps.push_back(own_length * std::abs(mean));
  }
  double departure = 1e-7 * std::abs(integral);  // less is round-off
  for (const auto& [value, weight] : samples) departure += weight * std::abs(value - integral / length);
  for (double& gap : gaps) gap = departure > 0 && std::isfinite(gap + departure) ? gap / departure : 0;
  return gaps;
}

}  // namespace

std::optional<MissedFormula> find_missed_formula(const Problem& problem, double tolerance) {
  const Mesh& mesh = *problem.mesh;
  if (mesh.axes == 1) return std::nullopt;
  std::vector<std::vector<ElementSide>> boundaries(mesh.boundary_names.size());
  for (const ElementSide& side : mesh.border) boundaries[mesh.link(side).boundary].push_back(side);
  const Sheets sheets(mesh);
  MissedFormula worst;
  for (size_t boundary = 0; boundary < boundaries.size(); ++boundary) {
    const std::vector<ElementSide>& sides = boundaries[boundary];
    for (const BoundaryKey& key : boundary_value_keys) {
      const BoundaryValue& formula = problem.conditions[boundary].*key.value;
      if (!formula || sides.empty()) continue;
      const std::vector<double> shares = missed_shares(problem, sides, formula);
      const double share = std::accumulate(shares.begin(), shares.end(), 0.0);
      if (share <= tolerance) continue;
      const auto most = std::max_element(shares.begin(), shares.end());
      for (size_t i = 0; i < sides.size(); ++i) {
        for (int own = 0; own + 1 < mesh.axes && shares[i] > 0.3 * *most; ++own)
          worst.rows.push_back(sheets.of[sides[i].element * mesh.axes + axis_within(sides[i].side / 2, own)]);
      }
      if (share < worst.share) continue;
      worst.key = "boundary." + mesh.boundary_names[boundary] + "." + key.name;
      worst.at = map_on_side(mesh, sides[most - shares.begin()], 0).at;
      worst.share = share;
    }
  }
  std::sort(worst.rows.begin(), worst.rows.end());
  worst.rows.erase(std::unique(worst.rows.begin(), worst.rows.end()), worst.rows.end());
  return worst.rows.empty() ? std::nullopt : std::optional(worst);
}

}  // namespace rarefy
