// A small case to vary, and measures of arrays.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "rarefy.hpp"
#include "support/catch.hpp"

namespace rarefy::test {

using Overrides = std::vector<std::string>;

inline Problem problem_with(const Overrides& overrides) {
  const char* const base = R"(
    gas.knudsen = 0.1
    mesh.x = [0, 0.2, 0.5, 0.6, 1]
    velocity = { max = 12, points = 46 }
    initial = { density = 1, pressure = 1 }
    time.end = 1)";
  return read_case({base, "test", overrides}).problem;
}

inline Snapshot after_steps(Simulation& simulation, int steps) {
  for (int i = 0; i < steps; ++i) simulation.step(1e9);
  return simulation.snapshot();
}

inline Snapshot after_steps(const Problem& problem, int steps) {
  Simulation simulation(problem);
  return after_steps(simulation, steps);
}

inline std::vector<double> totals(const Snapshot& state) {
  std::vector<double> sums(state.components);
  for (size_t i = 0; i < state.conserved.size(); ++i) {
    sums[i % sums.size()] += state.field("weight")[i / sums.size()] * state.conserved[i];
  }
  return sums;
}

// NaN if any value is.
inline double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  REQUIRE(a.size() == b.size());
  double largest = 0;
  for (size_t i = 0; i < a.size(); ++i)
    largest = std::isnan(a[i] - b[i]) ? NAN : std::max(largest, std::abs(a[i] - b[i]));
  return largest;
}

inline double largest_size(const std::vector<double>& a) {
  return largest_difference(a, std::vector<double>(a.size()));
}

}  // namespace rarefy::test
