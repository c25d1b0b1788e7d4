#include "mesh/nodal_basis.hpp"

#include <cmath>

namespace rarefy {
namespace {

struct Legendre {
  double value, slope;
};

Legendre legendre(int degree, double x) {
  double below = 1;
  double value = x;
  for (int n = 2; n <= degree; ++n) {
    const double next = ((2 * n - 1) * x * value - (n - 1) * below) / n;
    below = value;
    value = next;
  }
  return {value, degree * (below - x * value) / (1 - x * x)};
}

}  // namespace

NodalBasis::NodalBasis(int nodes) : points_(nodes), weights_(nodes), barycentric_(nodes) {
  // Newton's method finds one half of the roots; mirroring them makes the rule exactly symmetric.
  for (int k = 0; k < (nodes + 1) / 2; ++k) {
    double root = 2 * k + 1 == nodes ? 0 : std::cos(M_PI * (k + 0.75) / (nodes + 0.5));
    for (int iteration = 0; iteration < 6; ++iteration) {
      const Legendre p = legendre(nodes, root);
      root -= p.value / p.slope;
    }
    const double slope = legendre(nodes, root).slope;
    points_[k] = -root / 2;
    points_[nodes - 1 - k] = root / 2;
    weights_[k] = weights_[nodes - 1 - k] = 1 / ((1 - root * root) * slope * slope);
  }
  for (int k = 0; k < nodes; ++k) {
    barycentric_[k] = (k % 2 == 0 ? 1 : -1) * std::sqrt((0.25 - points_[k] * points_[k]) * weights_[k]);
  }
}

double NodalBasis::value(int k, double x) const {
  double sum = 0;
  for (int m = 0; m < size(); ++m) {
    if (x == points_[m]) return m == k ? 1 : 0;
    sum += barycentric_[m] / (x - points_[m]);
  }
  return barycentric_[k] / (x - points_[k]) / sum;
}

Point NodalBasis::point(int axes, int k) const {
  Point at;
  for (int axis = 0; axis < axes; ++axis, k /= size()) at[axis] = points_[k % size()];
  return at;
}

double NodalBasis::weight(int axes, int k) const {
  double product = 1;
  for (int axis = 0; axis < axes; ++axis, k /= size()) product *= weights_[k % size()];
  return product;
}

double NodalBasis::value(int axes, int k, const Point& at) const {
  double product = 1;
  for (int axis = 0; axis < axes; ++axis, k /= size()) product *= value(k % size(), at[axis]);
  return product;
}

double NodalBasis::slope(int k, int m) const {
  if (k != m) return barycentric_[k] / barycentric_[m] / (points_[m] - points_[k]);
  return points_[k] / (0.25 - points_[k] * points_[k]);
}

}  // namespace rarefy
