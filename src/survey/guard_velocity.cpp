#include "survey/guard_velocity.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "grid/velocity_grid.hpp"

namespace rarefy {
namespace {

// The grid's sum of a given f, at this rank's nodes, against the survey's densities at some.
double distribution_miss(Settings& settings, const Problem& problem, const Part& part,
                         const std::vector<GasSample>& survey) {
  const VelocityGrid grid(problem.velocity);
  const NodalMesh nodal = problem.nodal();
  double worst = 0;
  for (int node = part.first * problem.nodes; node < part.end() * problem.nodes; ++node) {
    const double x = nodal.map(node / problem.nodes, node % problem.nodes).at.x;
    double density = 0;
    double lowest = 0;
    for (size_t j = 0; j < grid.v.size(); ++j) {
      const double mass = grid.weight[j] * problem.initial.distribution(x, grid.v[j]);
      density += mass;
      lowest = std::min(lowest, mass);
    }
    if (!(std::isfinite(density) && lowest >= -1e-3 * density)) {
      settings.complain("initial.distribution",
                        fmt::format("at x = {:.6g} it is negative or not finite. It must be positive", x));
      return 0;
    }
    if (density == 0) worst = 1;
    for (const GasSample& sample : survey) {
      if (sample.number == node) worst = std::max(worst, std::abs(density / sample.state.density - 1));
    }
  }
  return worst;
}

// The worst that the grid misses of some Maxwellians' densities.
class Misses {
 public:
  explicit Misses(const Problem& problem) : velocity_(problem.velocity), grid_(velocity_), axes_(problem.axes()) {}

  [[nodiscard]] bool surely_holds(double reach, double sigma) const {
    return velocity_.rule == VelocityRule::midpoint && velocity_.angles == 0 && velocity_.across_points == 0 &&
           reach < velocity_.max && grid_.weight[0] < sigma;
  }
  void add(const GasState& gas, double& worst) {
    const GasState state = along_grid(gas, velocity_);
    const double sigma = std::sqrt(state.temperature);
    if (!has_same_shape(state, last_)) {
      last_ = state;
      of_last_ =
          surely_holds(drift(state, axes_) + thermal_speeds_in_box * sigma, sigma) ? 0 : grid_.miss(state, axes_);
    }
    worst = std::max(worst, of_last_);
  }

 private:
  VelocitySettings velocity_;
  VelocityGrid grid_;
  int axes_;
  GasState last_{0, 0, 0, 0};
  double of_last_ = 0;
};

}  // namespace

void guard_velocity_grid(Settings& settings, const Sampling& sampling, const BoundarySampling& boundaries,
                         const Problem& problem, const Surveys& surveys) {
  const auto& [gas, walls, survey] = surveys;
  const VelocitySettings& velocity = problem.velocity;
  const double reach = std::max({survey.reach, gas.reach(), walls.reach()});
  const double coldest = std::min(gas.least_thermal_speed(), walls.least_thermal_speed());
  const double thermal_speed = std::min(coldest, problem.initial.distribution ? survey.spacing : velocity.max);
  std::vector<double> worst(1 + problem.conditions.size());  // of the initial gas, and of each boundary
  if (problem.initial.distribution) worst[0] = distribution_miss(settings, problem, sampling.part(), survey.moments);
  if (Misses misses(problem); !misses.surely_holds(reach, coldest)) {
    const SampleVisitor measure = [&](const GasSample& sample) {
      if (sample.state.density >= vacuum_share * problem.gas.greatest_density) misses.add(sample.state, worst[0]);
    };
    std::for_each(survey.moments.begin(), survey.moments.end(), measure);
    sampling.each_initial_sample(measure);
    boundaries.each_sample([&](const FacePoint& point, const BoundaryValues& /*values*/, const GasSample& sample) {
      if (sample.state.density > 0) misses.add(sample.state, worst[1 + point.boundary]);
    });
  }
  settings.ranks().reduce(Ranks::Reduction::max, worst.data(), static_cast<int>(worst.size()));
  const auto largest = std::max_element(worst.begin(), worst.end());
  if (*largest <= tolerated_miss(problem)) return;
  const bool box_too_small = reach > velocity.max && velocity.max < thermal_speed * velocity.points / 2;
  std::string key = "velocity.max";
  for (const char* count : {"velocity.angles", "velocity.speeds", "velocity.across_points", "velocity.points"}) {
    if (!box_too_small && settings.has(count)) key = count;
  }
  const std::string missed =
      largest == worst.begin()
          ? "the initial gas"
          : "what boundary." + problem.mesh->boundary_names[largest - worst.begin() - 1] + " emits";
  const std::string message = fmt::format("the velocity grid misses the density of {} by {:.2g}. {}", missed, *largest,
                                          velocity_remedy(velocity, reach, thermal_speed));
  *largest > refused_miss ? settings.complain(key, message) : settings.warn(key, message);
}

}  // namespace rarefy
