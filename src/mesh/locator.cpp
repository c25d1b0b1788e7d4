#include "mesh/locator.hpp"

#include <algorithm>

#include "mesh/element_map.hpp"

namespace rarefy {

Locator::Locator(std::vector<Point> points, int axes, int degree)
    : points_(std::move(points)), axes_(axes), degree_(degree), points_of_element_(raised(degree + 1, axes)) {
  const size_t elements = points_.size() / points_of_element_;
  buckets_along_ = static_cast<int>(std::pow(elements, 1.0 / axes)) + 1;
  buckets_.resize(raised(buckets_along_, axes));
  std::tie(low_, high_) = box_around(points_.data(), points_.size());
  for (size_t element = 0; element < elements; ++element) {
    const auto [low, high] = box_around(&points_[element * points_of_element_], points_of_element_);
    const double bulge = 0.1 * magnitude(high - low);  // a curved edge may pass beyond its points
    const VectorOf<int> first = bucket_of(low - Point{bulge, bulge, bulge});
    const VectorOf<int> last = bucket_of(high + Point{bulge, bulge, bulge});
    for (VectorOf<int> at = first; at.z <= last.z; ++at.z) {
      for (at.y = first.y; at.y <= last.y; ++at.y) {
        for (at.x = first.x; at.x <= last.x; ++at.x) buckets_[number_of(at)].push_back(static_cast<int>(element));
      }
    }
  }
}

VectorOf<int> Locator::bucket_of(const Point& at) const {
  VectorOf<int> bucket;
  for (int axis = 0; axis < axes_; ++axis) {
    const double share = (at - low_)[axis] / (high_ - low_)[axis];
    bucket[axis] = static_cast<int>(std::fmin(std::fmax(share * buckets_along_, 0), buckets_along_ - 1));
  }
  return bucket;
}

Locator::Place Locator::operator()(const Point& at) const {
  Place best;
  for (const int element : buckets_[number_of(bucket_of(at))]) {
    const std::optional<Point> reference = invert_map(&points_[element * points_of_element_], axes_, degree_, at);
    if (!reference) continue;
    const Place place{element, *reference, std::max(beyond_element(*reference), 0.0)};
    if (best.element < 0 || place.beyond < best.beyond) best = place;
    if (best.element >= 0 && best.beyond == 0) break;
  }
  return best;
}

}  // namespace rarefy
