#include "solver/measure/boundary_guard.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "kernels/measures/diagnostics.hpp"
#include "solver/measure/worst_miss.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

constexpr double warning_shortfall = 0.01;

// Maxima over a boundary's points.
struct Worst {
  double miss, reach, inverse_sigma, shortfall;
};

}  // namespace

BoundaryGuard::BoundaryGuard(const Discretization& space)
    : space_(space), reported_misses_(space.problem.conditions.size()), reported_shortfalls_(reported_misses_.size()) {
  const double tolerated = tolerated_miss(space.problem);
  // The reader of the case reports what the grid misses at the start.
  for (const FacePoint& point : space.conditions.border()) {
    if (!has_values(space.problem.condition(point).type) || point.line > 0) continue;
    const GasState emitted = values_at(space.problem, point, 0).gas;
    double& reported = reported_misses_[point.boundary];
    const double miss = emitted.temperature > 0 ? space.grid.miss(emitted, space.domain.axes) : 0;
    if (miss > tolerated) reported = std::max(reported, miss);
  }
}

std::vector<std::string> BoundaryGuard::review(double time) {
  const Problem& problem = space_.problem;
  if (!problem.has_boundary_values()) return {};
  const std::vector<kernels::Lapse> lapses = download(space_.lapses);
  space_.forget_lapses();
  WorstMiss provisional(problem);
  const double tolerated = tolerated_miss(problem);
  std::vector<Worst> worst(problem.conditions.size());
  for (size_t i = 0; i < lapses.size(); ++i) {
    Worst& of = worst[space_.boundary[i].boundary];
    const auto& [miss, w, shortfall] = lapses[i];
    of.shortfall = std::max(of.shortfall, shortfall);
    if (!kernels::miss_counts(miss, tolerated, w.density * w.temperature, problem.gas.full_pressure())) continue;
    provisional.add(miss, gas_state(w));
    const double sigma = std::sqrt(w.temperature);
    const double reach = drift(gas_state(w), problem.axes()) + thermal_speeds_in_box * sigma;
    of = {std::max(of.miss, miss), std::max(of.reach, reach), std::max(of.inverse_sigma, 1 / sigma), of.shortfall};
  }
  if (problem.velocity.is_provisional) provisional.throw_if_any(space_.ranks);
  space_.ranks.reduce(Ranks::Reduction::max, &worst.front().miss, static_cast<int>(4 * worst.size()));

  std::vector<std::string> warnings;
  for (size_t i = 0; i < worst.size(); ++i) {
    const std::string& name = problem.mesh->boundary_names[i];
    const Worst& of = worst[i];
    if (of.shortfall > warning_shortfall && !reported_shortfalls_[i]) {
      reported_shortfalls_[i] = true;
      warnings.push_back(fmt::format(
          "{}boundary.{} has fallen short of its {} by up to {:.0f}%: too little gas reaches it. Ask for less",
          problem.describe_time("by", time), name, problem.conditions[i].heat_flux ? "heat_flux" : "mass_flow",
          100 * std::min(of.shortfall, 1.0)));
    }
    if (problem.velocity.is_provisional || !(of.miss > std::min(10 * reported_misses_[i], refused_miss))) continue;
    reported_misses_[i] = of.miss;
    const std::string message =
        fmt::format("{}the velocity grid misses the density of what boundary.{} emits by {:.2g}. {}",
                    problem.describe_time("by", time), name, of.miss,
                    velocity_remedy(problem.velocity, of.reach, 1 / of.inverse_sigma));
    if (of.miss > refused_miss) throw SolutionError(message);
    warnings.push_back(message);
  }
  return warnings;
}

}  // namespace rarefy
