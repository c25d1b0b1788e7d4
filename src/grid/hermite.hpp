// Gauss rules on the half line, for functions that are a polynomial times a Gaussian.
#pragma once

#include <vector>

namespace rarefy {

// The sum of weight h(point) is the integral of v^power h(v) over v > 0, if h is exp(-v^2 / (2 sigma^2)) times a
// polynomial of degree under twice the count. Sigma is such that the last point is `max`.
struct HermiteRule {
  HermiteRule(int count, int power, double max);

  std::vector<double> points, weights;
};

// That last point in units of sigma, for the power 0.
double last_hermite_point(int count);

inline constexpr int most_hermite_points = 64;  // on the half line

}  // namespace rarefy
