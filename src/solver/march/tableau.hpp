// The IMEX Runge-Kutta schemes of Ascher, Ruuth and Spiteri (Appl. Numer. Math. 25, 1997).
// Row and column 0 are the start of the step, and the last stage is its end.
#pragma once

#include <array>

#include "model/boundary_values.hpp"

namespace rarefy {

struct Tableau {
  using Matrix = std::array<std::array<double, 5>, 5>;

  int stages;  // those that are computed
  Matrix explicit_part;
  Matrix implicit_part;

  // c: when the stage stands within the step.
  [[nodiscard]] double abscissa(int stage) const;
};

Tableau tableau(Integrator integrator);

// The explicit third-order scheme of Shu and Osher (J. Comput. Phys. 77, 1988), whose stages are means of Euler steps.
Tableau positive_tableau();

}  // namespace rarefy
