#include "solver/steady/iteration/anderson.hpp"

#include <KokkosBlas1_axpby.hpp>

#include "algebra/dense.hpp"
#include "solver/space/view_copies.hpp"

namespace rarefy {

void Anderson::forget() {
  differences_.clear();
  has_last_ = false;
}

void Anderson::remember(const DeviceVector& residual, const DeviceVector& image) {
  Difference next;
  if (has_last_) {
    KokkosBlas::axpby(1.0, residual, -1.0, last_.residual);
    const double length = norm(ranks_, last_.residual);
    const double scale = length > 0 ? 1 / length : 0;
    KokkosBlas::axpby(0.0, residual, scale, last_.residual);
    KokkosBlas::axpby(scale, image, -scale, last_.image);
    if (differences_.size() == depth_) {
      next = differences_.front();
      differences_.pop_front();
      for (Difference& later : differences_) later.products.erase(later.products.begin());
    }
    last_.products.clear();
    for (const Difference& earlier : differences_)
      last_.products.push_back(dot(ranks_, earlier.residual, last_.residual));
    last_.products.push_back(1 + 1e-12);  // so that residuals that are all but dependent do no harm
    differences_.push_back(last_);
  }
  last_ = next.image.is_allocated()
              ? next
              : Difference{
                    DeviceVector("rarefy::anderson", image.size()), DeviceVector("rarefy::anderson", image.size()), {}};
  copy_view(last_.residual, residual);
  copy_view(last_.image, image);
  has_last_ = true;
}

void Anderson::mix(const DeviceVector& residual, const DeviceVector& image) {
  remember(residual, image);
  const size_t count = differences_.size();
  if (count == 0) return;
  std::vector<double> gram(count * count);
  std::vector<double> overlaps(count);
  for (size_t i = 0; i < count; ++i) {
    overlaps[i] = dot(ranks_, differences_[i].residual, residual);
    for (size_t j = 0; j <= i; ++j) gram[i * count + j] = gram[j * count + i] = differences_[i].products[j];
  }
  const std::vector<double> weights = solve_dense(gram, overlaps);
  for (size_t i = 0; i < count; ++i) KokkosBlas::axpy(-weights[i], differences_[i].image, image);
}

}  // namespace rarefy
