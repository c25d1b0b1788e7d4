#include "mesh/locator.hpp"

#include <algorithm>

#include "mesh/element_map.hpp"

namespace rarefy {

Locator::Locator(std::vector<Point> points, int degree)
    : points_(std::move(points)), degree_(degree), points_of_element_(size_t{1} * (degree + 1) * (degree + 1)) {
  const size_t elements = points_.size() / points_of_element_;
  buckets_along_ = static_cast<int>(std::sqrt(elements)) + 1;
  buckets_.resize(size_t{1} * buckets_along_ * buckets_along_);
  std::tie(low_, high_) = box_around(points_.data(), points_.size());
  for (size_t element = 0; element < elements; ++element) {
    const auto [low, high] = box_around(&points_[element * points_of_element_], points_of_element_);
    const double bulge = 0.1 * magnitude(high - low);  // a curved edge may pass beyond its points
    const std::array<int, 2> first = bucket_of(low - Point{bulge, bulge});
    const std::array<int, 2> last = bucket_of(high + Point{bulge, bulge});
    for (int j = first[1]; j <= last[1]; ++j) {
      for (int i = first[0]; i <= last[0]; ++i)
        buckets_[size_t{1} * j * buckets_along_ + i].push_back(static_cast<int>(element));
    }
  }
}

std::array<int, 2> Locator::bucket_of(const Point& at) const {
  const auto along = [&](int axis) {
    const double share = (at - low_)[axis] / (high_ - low_)[axis];
    return static_cast<int>(std::fmin(std::fmax(share * buckets_along_, 0), buckets_along_ - 1));
  };
  return {along(0), along(1)};
}

Locator::Place Locator::operator()(const Point& at) const {
  const auto [i, j] = bucket_of(at);
  Place best;
  for (const int element : buckets_[size_t{1} * j * buckets_along_ + i]) {
    const std::optional<Point> reference = invert_map(&points_[element * points_of_element_], degree_, at);
    if (!reference) continue;
    const Place place{element, *reference, std::max(beyond_element(*reference), 0.0)};
    if (best.element < 0 || place.beyond < best.beyond) best = place;
    if (best.element >= 0 && best.beyond == 0) break;
  }
  return best;
}

}  // namespace rarefy
