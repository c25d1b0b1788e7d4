// Races that the check must see, each with its mended twin. tests/race/run starts the hidden cases one by one.
#include <vector>

#include "kernels/backend/launch.hpp"
#include "support/catch.hpp"

namespace rarefy::test {
namespace {

struct TeamLanes : kernels::TeamLanes<double> {
  double* scratch;
};

constexpr int row = 8;

// Runs body(lanes, values of the element) on two elements, and gives the first one's values.
template <class Body>
std::vector<double> on_two_elements(const Body& body) {
  std::vector<double> values(2 * row);
  race::run_league({2, 2, 32, row * sizeof(double)}, [&](const race::Team& team, void* scratch) {
    body(TeamLanes{{team}, static_cast<double*>(scratch)}, &values[team.league_rank() * row]);
  });
  values.resize(row);
  return values;
}

const std::vector<double> reversed{7, 6, 5, 4, 3, 2, 1, 0};

std::vector<double> reverse_in_team(bool with_barrier) {
  return on_two_elements([&](const TeamLanes& lanes, double* values) {
    const auto fill = [&](int j) { lanes.scratch[j] = j; };
    with_barrier ? lanes.each_velocity_of_element(0, row, fill)
                 : Kokkos::parallel_for(Kokkos::TeamVectorRange(lanes.team, 0, row), fill);
    lanes.each_velocity_of_element(0, row, [&](int j) { values[j] = lanes.scratch[row - 1 - j]; });
  });
}

// As a wall reflects what it has just stored.
std::vector<double> reverse_in_lanes(bool stores_in_sum) {
  return on_two_elements([&](const TeamLanes& lanes, double* values) {
    lanes.each_node(1, [&](int /*node*/) {
      if (stores_in_sum) {
        lanes.sum<1>(row, [&](int j, double* sum) { sum[0] += lanes.scratch[j] = j; });
      } else {
        lanes.each_velocity(row, [&](int j) { lanes.scratch[j] = j; });
      }
      lanes.each_velocity(row, [&](int j) { values[j] = lanes.scratch[row - 1 - j]; });
    });
  });
}

}  // namespace

TEST_CASE("lanes that wait for one another pass") {
  CHECK(reverse_in_team(true) == reversed);
  CHECK(reverse_in_lanes(false) == reversed);
}

TEST_CASE("fault: a pointer to the stack", "[.]") {
  const kernels::Array<double*> view("view", 1);
  const double on_stack = 1;
  kernels::launch_on_elements("reader", 1, [from = &on_stack, to = view.data()](int i) { to[i] = from[i]; });
  CHECK(view(0) == 1);
}

TEST_CASE("fault: a missing barrier", "[.]") { CHECK(reverse_in_team(false) == reversed); }

TEST_CASE("fault: a store in a sum", "[.]") { CHECK(reverse_in_lanes(true) == reversed); }

TEST_CASE("fault: a store by every lane", "[.]") {
  const auto store = [](const TeamLanes& lanes, double* values) {
    lanes.each_node(row, [&](int k) { values[k] = 1; });
  };
  CHECK(on_two_elements(store) == std::vector<double>(row, 1));
}

TEST_CASE("fault: a neighbour's store", "[.]") {
  std::vector<double> values(row + 1);
  race::run_range(row, [&](int i) { values[i + 1] = values[i] + 1; });
  CHECK(values.back() == row);
}

}  // namespace rarefy::test
