// An approximate inverse of Residual::apply.
#pragma once

#include "solver/steady/residual.hpp"

namespace rarefy {

class Preconditioner {
 public:
  Preconditioner() = default;
  Preconditioner(const Preconditioner&) = delete;
  Preconditioner& operator=(const Preconditioner&) = delete;
  virtual ~Preconditioner() = default;

  // For the residual's present linearisation.
  virtual void factorise() = 0;
  virtual void apply(const Vector& r, const Vector& z) = 0;
};

// Elements of one colour along an axis share no neighbour, so one product with the Jacobian gives a column of each.
struct Colouring {
  int elements;
  bool periodic;

  KOKKOS_FUNCTION int operator()(int position) const {
    const int cycling = periodic ? kernels::larger(elements - 2, 0) : elements;
    return position < cycling ? position % 3 : kernels::smaller(cycling, 3) + position - cycling;
  }
  [[nodiscard]] int count() const { return kernels::smaller(elements, periodic ? 5 : 3); }
};

inline Colouring colouring_along(const Setup& setup, int axis) {
  return {setup.mesh->elements_along(axis), setup.is_periodic(axis)};
}

// The diagonals of the rows that hold a rank's elements, from the first.
inline kernels::Diagonal first_diagonal(const Discretization& space) {
  const Part part = space.run();
  if (space.domain.axes == 1) return {part.count, 1, 0, 0, part.count};
  const int columns = space.setup.mesh->elements_along(0);
  return {columns, (part.end() - 1) / columns - part.first / columns + 1, 0, part.first % columns, part.count};
}

}  // namespace rarefy
