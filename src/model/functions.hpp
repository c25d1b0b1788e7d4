// Functions of x or t, which in two dimensions may take a second coordinate.
#pragma once

#include <functional>

#include "mesh/point.hpp"

namespace rarefy {

using Function = std::function<double(double)>;

// Stands wherever a function of one argument does: problem.gas.knudsen = Bivariate<>{[](double x, double y) {...}}.
// A plain function there does not vary with the second.
template <class Result = double>
struct Bivariate {
  std::function<Result(double, double)> function;

  Result operator()(double first) const { return function(first, 0); }
};

template <class Result>
Result value_at(const std::function<Result(double)>& function, double first, double second) {
  const auto* of_two = function.template target<Bivariate<Result>>();
  return of_two != nullptr ? of_two->function(first, second) : function(first);
}

template <class Result>
Result value_at(const std::function<Result(double)>& function, const Point& point) {
  return value_at(function, point.x, point.y);
}

}  // namespace rarefy
