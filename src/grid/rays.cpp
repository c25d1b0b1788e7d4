#include "grid/rays.hpp"

#include <algorithm>
#include <cmath>

#include "grid/hermite.hpp"
#include "mesh/nodal_basis.hpp"

namespace rarefy {

RayRule::RayRule(const VelocitySettings& settings) : cosines(settings.angles), sines(settings.angles) {
  const double step = M_PI / std::max(settings.angles, 1);
  if ((settings.rule == VelocityRule::hermite || settings.is_polar()) && settings.speeds > 0) {
    const bool is_round = settings.angles > 0;
    const HermiteRule rule(settings.speeds, settings.is_polar() && is_round ? 2 : 1, settings.max);
    speeds = rule.points;
    for (const double weight : rule.weights) weights.push_back((is_round ? 2 * step : 1) * weight);
  } else {
    const NodalBasis gauss(settings.speeds);
    for (int i = 0; i < gauss.size(); ++i) {
      const double q = gauss.points()[i] + 0.5;
      speeds.push_back(settings.max * q * std::sqrt(q));
      weights.push_back(2 * step * 1.5 * settings.max * settings.max * q * q * gauss.weights()[i]);
    }
  }
  for (int ray = 0, image = settings.angles - 1; ray < image; ++ray, --image) {
    cosines[ray] = -(cosines[image] = std::cos((ray + 0.5) * step));
    sines[ray] = sines[image] = std::sin((ray + 0.5) * step);
  }
}

// In place of sin(w) stands the sum of -cos(w) over the rays so far, as in neutron transport (Carlson and Lathrop,
// 1968). The term then cancels the spreading of a gas at rest exactly.
std::vector<std::vector<double>> RayRule::turning(int lead) const {
  const int count = static_cast<int>(cosines.size());
  std::vector<std::vector<double>> matrix(count, std::vector<double>(count));
  double sine = 0;
  for (int ray = 0; ray + 1 < count; ++ray) {
    sine -= cosines[ray];
    const double at_face = -std::cos(M_PI * (ray + 1) / count);
    const int first = std::max(ray + lead - 2, 0);
    for (int k = first; k <= ray + lead; ++k) {
      double flux = sine;
      for (int other = first; other <= ray + lead; ++other) {
        if (other != k) flux *= (at_face - cosines[other]) / (cosines[k] - cosines[other]);
      }
      matrix[ray][k] += flux;
      matrix[ray + 1][k] -= flux;
    }
  }
  return matrix;
}

}  // namespace rarefy
