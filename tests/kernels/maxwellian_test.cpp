#include "support/rig.hpp"

namespace rarefy::test {

using namespace kernels;

TEST_CASE("the Maxwellian on the grid is that of std::exp, for a cold gas in a wide box too") {
  const std::string kernels = GENERATE("fused", "fused-team");
  const auto [temperature, points] =
      GENERATE(std::pair{1.0, 45}, std::pair{1.0, 400}, std::pair{1e-2, 400}, std::pair{1e-4, 4001});
  const Rig rig({"scheme.preset=paper", "scheme.kernels=" + kernels, fmt::format("velocity.points={}", points),
                 fmt::format("initial.pressure={}", temperature), "initial.velocity_x=10 * x - 5"});
  const auto f = distribution_array("f", rig.space.domain);
  launch_conversion(rig.space, Conversion::to_distribution, rig.state.maxwellians, rig.state.g, f);
  const auto exact = rig.sampled([T = temperature](double x, double v, int) {
    return std::exp(-std::pow(v - (10 * x - 5), 2) / (2 * T)) / std::sqrt(2 * M_PI * T);
  });
  // The temperature itself is a difference of energies, with round-off u^2 / T.
  CHECK(largest_difference(rig.on_host(f), exact) < 2e-14 / temperature * largest_size(exact));
}

#if !RAREFY_GPU
TEMPLATE_TEST_CASE("exp and expm1 of a pack are those of the standard library", "", double, float) {
  using Pack = typename SimdLanes<TestType>::Pack;
  double worst = 0;
  for (int i = -70000; i <= 70000; i += 7) {
    const auto x = static_cast<TestType>((is_single<TestType> ? 0.0012 : 0.01) * i);
    const auto small = static_cast<TestType>(x * std::pow(10.0, -(std::abs(i) % 9)));
    worst = std::max(worst, std::abs(pack_exp(Pack(x)).get(0) / std::exp(double{x}) - 1));
    if (i != 0) worst = std::max(worst, std::abs(pack_expm1(Pack(small)).get(0) / std::expm1(double{small}) - 1));
  }
  CHECK(worst < 2.5 * std::numeric_limits<TestType>::epsilon());
  CHECK(pack_exp(Pack(-1e30F)).get(0) < 10 * std::numeric_limits<TestType>::min());
}

TEMPLATE_TEST_CASE("the sums of several packs come each in its own lane", "", double, float) {
  using Lanes = SimdLanes<TestType>;
  typename Lanes::Pack packs[Lanes::width];
  for (int i = 0; i < Lanes::width * Lanes::width; ++i)
    lane_of(packs[i / Lanes::width], i % Lanes::width) = TestType(i);
  const typename Lanes::Pack sums = Lanes::totals(packs);
  for (int i = 0; i < Lanes::width; ++i) CHECK(2 * lane_of(sums, i) == Lanes::width * ((2 * i + 1) * Lanes::width - 1));
}
#endif

}  // namespace rarefy::test
