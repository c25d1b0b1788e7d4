// The Lagrange polynomials on the Gauss points of the reference element (-1/2, 1/2).
#pragma once

#include <vector>

#include "base/lattice.hpp"

namespace rarefy {

class NodalBasis {
 public:
  explicit NodalBasis(int nodes);

  [[nodiscard]] int size() const { return static_cast<int>(points_.size()); }
  [[nodiscard]] const std::vector<double>& points() const { return points_; }
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }  // they sum to 1

  [[nodiscard]] double value(int k, double x) const;  // phi_k(x)
  [[nodiscard]] double slope(int k, int m) const;     // phi_k'(x_m)

  // Their products, over so many axes.
  [[nodiscard]] Point point(int axes, int k) const;
  [[nodiscard]] double weight(int axes, int k) const;
  [[nodiscard]] double value(int axes, int k, const Point& at) const;

 private:
  std::vector<double> points_;
  std::vector<double> weights_;
  std::vector<double> barycentric_;
};

}  // namespace rarefy
