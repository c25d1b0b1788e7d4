// A problem's initial state on the device, for launching single kernels.
#pragma once

#include "solver/march/initial_state.hpp"
#include "solver/march/stepper.hpp"
#include "solver/space/transfer.hpp"
#include "support/cases.hpp"

namespace rarefy::test {

struct Rig {
  Discretization space;
  State state;

  explicit Rig(const Overrides& overrides) : space(problem_with(overrides)), state(allocate_state(space.domain, true)) {
    set_initial_moments(space, state);
    set_initial_distribution(space, state);
  }

  // value(x, v, reduced distribution) at every unknown.
  [[nodiscard]] std::vector<double> sampled(const std::function<double(double, double, int)>& value) const {
    std::vector<double> values;
    for (const Point& at : space.nodes.at) {
      for (int r = 0; r < space.domain.gas.distributions; ++r) {
        for (const double v : space.grid.v) values.push_back(value(at.x, v, r));
      }
    }
    return values;
  }

  [[nodiscard]] DistributionArray on_device(const std::vector<double>& values) const {
    auto array = distribution_array("test", space.domain);
    const size_t row = values.size() / space.nodes.size();
    upload_distribution(space.layout, array, [&](size_t node, int i) { return values[node * row + i]; });
    return array;
  }

  [[nodiscard]] std::vector<double> on_host(const kernels::Distribution& array) const {
    return download_distribution(space.layout, array);
  }

  // Whether a node's element touches neither end.
  [[nodiscard]] bool is_inner(size_t node) const {
    return space.nodes[node].x > space.problem.mesh->edges[0][1] &&
           space.nodes[node].x < space.problem.mesh->edges[0].end()[-2];
  }
};

}  // namespace rarefy::test
