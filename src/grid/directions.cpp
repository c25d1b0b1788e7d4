#include "grid/directions.hpp"

#include <algorithm>
#include <numeric>

#include "mesh/nodal_basis.hpp"

namespace rarefy {

DirectionRule::DirectionRule(const std::vector<double>& cuts, int count) {
  const int panels = static_cast<int>(cuts.size()) - 1;
  const auto width = [&](int panel) { return cuts[panel + 1] - cuts[panel]; };
  std::vector<int> by_width(panels);
  std::iota(by_width.begin(), by_width.end(), 0);
  std::stable_sort(by_width.begin(), by_width.end(), [&](int a, int b) { return width(a) > width(b); });
  std::vector<int> counts(panels, count / panels);
  for (int i = 0; i < count % panels; ++i) ++counts[by_width[i]];
  for (int panel = 0; panel < panels; ++panel) {
    const NodalBasis gauss(counts[panel]);
    for (int i = 0; i < gauss.size(); ++i) {
      angles.push_back(cuts[panel] + width(panel) * (gauss.points()[i] + 0.5));
      weights.push_back(width(panel) * gauss.weights()[i]);
    }
  }
}

}  // namespace rarefy
