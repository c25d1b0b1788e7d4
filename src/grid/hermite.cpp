#include "grid/hermite.hpp"

#include <cmath>

#include "mesh/nodal_basis.hpp"

namespace rarefy {
namespace {

// b[k + 1] p[k + 1] = (x - a[k]) p[k] - b[k] p[k - 1], for the polynomials that are orthonormal under
// x^power exp(-x^2 / 2). Stieltjes's procedure finds it, on a fine Gauss-Legendre rule.
class Recurrence {
 public:
  Recurrence(int count, int power) {
    static const NodalBasis fine(300);
    constexpr double length = 25;
    std::vector<double> x;
    std::vector<double> now;  // the polynomial, times the root of the weight
    for (int i = 0; i < fine.size(); ++i) {
      x.push_back(length * (fine.points()[i] + 0.5));
      now.push_back(std::sqrt(length * fine.weights()[i] * std::pow(x[i], power)) * std::exp(-x[i] * x[i] / 4));
    }
    std::vector<double> before(now.size());
    for (int k = 0; k < count; ++k) {
      double norm = 0;
      double moment = 0;
      for (size_t i = 0; i < x.size(); ++i) {
        norm += now[i] * now[i];
        moment += x[i] * now[i] * now[i];
      }
      a_.push_back(moment / norm);
      b_.push_back(std::sqrt(norm));
      for (size_t i = 0; i < x.size(); ++i) {
        const double unit = now[i] / b_[k];
        now[i] = (x[i] - a_[k]) * unit - b_[k] * before[i];
        before[i] = unit;
      }
    }
  }

  // Of the last polynomial, by bisection on Sturm's count of the roots below a point.
  [[nodiscard]] double root(int number) const {
    double low = 0;
    double high = 25;
    for (int halving = 0; halving < 64; ++halving) {
      const double x = (low + high) / 2;
      int below = 0;
      double pivot = HUGE_VAL;
      for (size_t k = 0; k < a_.size(); ++k) {
        pivot = a_[k] - x - b_[k] * b_[k] / pivot;
        below += pivot < 0 ? 1 : 0;
      }
      (below > number ? high : low) = x;
    }
    return low;
  }

  // Christoffel's, over the Gaussian.
  [[nodiscard]] double weight(double x) const {
    double before = 0;
    double now = std::exp(-x * x / 4);
    double sum = 0;
    for (size_t k = 0; k < a_.size(); ++k) {
      const double unit = now / b_[k];
      sum += unit * unit;
      now = (x - a_[k]) * unit - b_[k] * before;
      before = unit;
    }
    return 1 / sum;
  }

 private:
  std::vector<double> a_, b_;
};

}  // namespace

double last_hermite_point(int count) { return Recurrence(count, 0).root(count - 1); }

HermiteRule::HermiteRule(int count, int power, double max) {
  const Recurrence polynomials(count, power);
  const double sigma = max / polynomials.root(count - 1);
  for (int i = 0; i < count; ++i) {
    const double x = polynomials.root(i);
    points.push_back(sigma * x);
    weights.push_back(std::pow(sigma, 1 + power) * polynomials.weight(x));
  }
}

}  // namespace rarefy
