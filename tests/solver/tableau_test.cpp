#include "solver/march/tableau.hpp"

#include "solver/march/stage_plan.hpp"
#include "support/cases.hpp"

namespace rarefy::test {
namespace {

void check_order(const Tableau& scheme, int order, const std::vector<Tableau::Matrix>& parts) {
  const int last = scheme.stages;
  // sum_j a_ij value(j)
  const auto weigh = [&](const Tableau::Matrix& a, int i, const std::function<double(int)>& value) {
    double sum = 0;
    for (int j = 0; j <= last; ++j) sum += a.at(i).at(j) * value(j);
    return sum;
  };
  const auto c = [&](int i) { return scheme.abscissa(i); };
  for (const Tableau::Matrix& b : parts) {
    for (int i = 0; i <= last; ++i) CHECK(weigh(b, i, [](int) { return 1; }) == Approx(c(i)).margin(1e-15));
    for (int p = 1; p <= order; ++p)
      CHECK(std::abs(weigh(b, last, [&](int j) { return std::pow(c(j), p - 1); }) - 1.0 / p) < 1e-15);
    for (const Tableau::Matrix& a : parts) {
      if (order >= 3) CHECK(std::abs(weigh(b, last, [&](int j) { return weigh(a, j, c); }) - 1.0 / 6) < 1e-15);
    }
  }
}

}  // namespace

TEST_CASE("each tableau meets its order conditions, the coupled ones too") {
  const auto [integrator, order] = GENERATE(std::pair{Integrator::imex_euler, 1}, std::pair{Integrator::ars222, 2},
                                            std::pair{Integrator::ars443, 3});
  const Tableau scheme = tableau(integrator);
  check_order(scheme, order, {scheme.explicit_part, scheme.implicit_part});
  check_order(positive_tableau(), 3, {positive_tableau().explicit_part});
}

TEST_CASE("a stage plan takes the step of its tableau, and leaves the start untouched") {
  const Tableau scheme = GENERATE(tableau(Integrator::imex_euler), tableau(Integrator::ars222),
                                  tableau(Integrator::ars443), positive_tableau());
  const bool implicit = scheme.implicit_part[1][1] != 0;
  const double rate = -2.5;  // dt dg/dt = sin(g) + rate g
  std::array<double, 5> textbook{0.7};
  for (int l = 1; l <= scheme.stages; ++l) {
    double known = textbook[0];
    for (int j = 0; j < l; ++j)
      known += scheme.explicit_part[l][j] * std::sin(textbook[j]) + scheme.implicit_part[l][j] * rate * textbook[j];
    textbook[l] = known / (1 - scheme.implicit_part[l][l] * rate);
  }

  const StagePlan plan = plan_stages(scheme, implicit);
  std::vector<double> arrays(plan.arrays, NAN);
  arrays[0] = textbook[0];
  for (const PlannedStage& stage : plan.stages) {
    const auto sum = [&stage, before = arrays](const kernels::Combination& c) {
      return c.previous * before[stage.previous] + c.increment * std::sin(before[stage.previous]) +
             c.carried[0] * before[stage.input[0]] + c.carried[1] * before[stage.input[1]];
    };
    for (int i = 0; i < kernels::max_carried; ++i) arrays[stage.output[i]] = sum(stage.sums.carry[i]);
    arrays[stage.result] = sum(stage.sums.known) / (1 - stage.sums.implicit * rate);
    CHECK(stage.result != stage.previous);
  }
  CHECK(arrays[plan.stages.back().result] == Approx(textbook[scheme.stages]).epsilon(1e-14));
  CHECK(arrays[0] == textbook[0]);
  CHECK(plan.arrays <= 5);
}

}  // namespace rarefy::test
