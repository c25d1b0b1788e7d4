#include "mesh/covering.hpp"

#include "mesh/element_map.hpp"

namespace rarefy {
namespace {

class PointTree {
 public:
  explicit PointTree(const std::vector<Point>& points) {
    for (size_t i = 0; i < points.size(); ++i) nodes_.push_back({points[i], i, {}, {}});
    build(0, nodes_.size());
  }

  template <class Visit>
  void each_in_box(const Point& low, const Point& high, const Visit& visit) const {
    search(0, nodes_.size(), low, high, visit);
  }

 private:
  // The middle of a range stands for it, and has its box.
  struct Node {
    Point at;
    size_t number;
    Point low, high;
  };

  // NOLINTBEGIN(misc-no-recursion): each level halves the range
  void build(size_t begin, size_t end) {
    if (begin == end) return;
    std::array<Point, 3> corners{nodes_[begin].at, nodes_[begin].at};
    for (size_t i = begin; i < end; ++i) {
      corners[2] = nodes_[i].at;
      std::tie(corners[0], corners[1]) = box_around(corners.data(), corners.size());
    }
    const int axis = main_axis(corners[1] - corners[0]);
    const size_t middle = (begin + end) / 2;
    std::nth_element(&nodes_[begin], &nodes_[middle], nodes_.data() + end,
                     [&](const Node& a, const Node& b) { return a.at[axis] < b.at[axis]; });
    nodes_[middle].low = corners[0];
    nodes_[middle].high = corners[1];
    build(begin, middle);
    build(middle + 1, end);
  }

  template <class Visit>
  void search(size_t begin, size_t end, const Point& low, const Point& high, const Visit& visit) const {
    if (begin == end) return;
    const size_t middle = (begin + end) / 2;
    const Node& node = nodes_[middle];
    const auto meets = [&](const Point& from, const Point& to) {
      for (int axis = 0; axis < max_axes; ++axis) {
        if (from[axis] > high[axis] || to[axis] < low[axis]) return false;
      }
      return true;
    };
    if (!meets(node.low, node.high)) return;
    if (meets(node.at, node.at)) visit(node.number);
    search(begin, middle, low, high, visit);
    search(middle + 1, end, low, high, visit);
  }
  // NOLINTEND(misc-no-recursion)

  std::vector<Node> nodes_;
};

}  // namespace

void find_covering(const Mesh& mesh, const std::vector<Point>& points,
                   const std::function<void(size_t, int, const Point&)>& found) {
  constexpr double on_edge = 1e-6;  // in widths of the element
  const PointTree tree(points);
  for (int element = 0; element < mesh.elements(); ++element) {
    const Point* own = &mesh.points[size_t{1} * element * mesh.points_of_element()];
    const auto [low, high] = box_around(own, mesh.points_of_element());
    const Point margin =
        (mesh.degree == 1 ? on_edge : 0.15) * (high - low);  // a curved edge may pass beyond its points
    tree.each_in_box(low - margin, high + margin, [&](size_t point) {
      const std::optional<Point> reference = invert_map(own, mesh.axes, mesh.degree, points[point]);
      if (reference && beyond_element(*reference) < on_edge) found(point, element, *reference);
    });
  }
}

std::vector<int> first_alike(const std::vector<Point>& points, double tolerance) {
  const PointTree tree(points);
  const Point margin{tolerance, tolerance, tolerance};
  std::vector<int> firsts(points.size(), -1);
  for (size_t i = 0; i < points.size(); ++i) {
    if (firsts[i] >= 0) continue;
    tree.each_in_box(points[i] - margin, points[i] + margin, [&](size_t other) {
      if (firsts[other] < 0) firsts[other] = static_cast<int>(i);
    });
  }
  return firsts;
}

}  // namespace rarefy
