#include "solver/steady/gmres.hpp"

#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_scal.hpp>

#include "solver/steady/products.hpp"

namespace rarefy {
namespace {

using kernels::Vector;

struct Rotation {
  double cosine, sine;

  void operator()(double& a, double& b) const {
    const double rotated = cosine * a + sine * b;
    b = cosine * b - sine * a;
    a = rotated;
  }
};

const Vector& slot(std::vector<Vector>& vectors, size_t index, size_t size) {
  if (index == vectors.size()) vectors.emplace_back("rarefy::krylov", size);
  return vectors[index];
}

}  // namespace

double Gmres::solve(const Operator& A, const Operator& preconditioner, const Vector& b, const Vector& x,
                    double tolerance) {
  const double size_of_b = norm(ranks_, b);
  if (size_of_b == 0) {
    Kokkos::deep_copy(x, 0.0);
    return 0;
  }
  KokkosBlas::scal(slot(basis_, 0, b.size()), 1 / size_of_b, b);
  std::vector<std::vector<double>> columns;  // of the Hessenberg matrix, rotated into a triangle
  std::vector<Rotation> rotations;
  std::vector<double> rest{size_of_b};

  for (size_t j = 0; j < static_cast<size_t>(most_iterations_) && std::abs(rest[j]) > tolerance * size_of_b; ++j) {
    preconditioner(basis_[j], slot(directions_, j, b.size()));
    const Vector next = slot(basis_, j + 1, b.size());
    A(directions_[j], next);
    std::vector<double> column(j + 2);
    for (size_t i = 0; i <= j; ++i) {
      column[i] = dot(ranks_, basis_[i], next);
      KokkosBlas::axpy(-column[i], basis_[i], next);
    }
    column[j + 1] = norm(ranks_, next);
    if (column[j + 1] > 0) KokkosBlas::scal(next, 1 / column[j + 1], next);

    for (size_t i = 0; i < j; ++i) rotations[i](column[i], column[i + 1]);
    const double length = std::hypot(column[j], column[j + 1]);
    if (!(length > 0)) break;
    rotations.push_back({column[j] / length, column[j + 1] / length});
    column[j] = length;
    rest.push_back(0);
    rotations[j](rest[j], rest[j + 1]);
    columns.push_back(std::move(column));
  }

  Kokkos::deep_copy(x, 0.0);
  for (size_t j = columns.size(); j-- > 0;) {
    const double weight = rest[j] / columns[j][j];
    for (size_t i = 0; i < j; ++i) rest[i] -= weight * columns[j][i];
    KokkosBlas::axpy(weight, directions_[j], x);
  }
  return std::abs(rest.back()) / size_of_b;
}

}  // namespace rarefy
