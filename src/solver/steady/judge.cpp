#include "solver/steady/judge.hpp"

namespace rarefy {

using kernels::Conserved;

void Judge::weigh(const Assessment& of, SteadyOutcome& outcome) {
  weigh_loads(of, outcome);
  outcome.residual = of.error == 0 || (of.is_genuine && of.error + of.signal < 1e-13) ? 0
                     : of.error < of.signal                                           ? of.error / of.signal
                                                                                      : 1;
  since_best_ = of.error < 0.7 * best_ ? 0 : since_best_ + 1;
  if (since_best_ == 0 || !of.is_genuine) best_ = of.error;
  // A gas that is hardly driven reaches round-off before its goal. It cannot be solved better, so it is done.
  is_at_round_off_ = of.is_genuine && of.error <= problem_.round_off() * (since_best_ >= 4 ? 100 : 1e-2);
  // A held shock would still creep, by what the velocity grid misses of the fluxes.
  const double allowed = std::min(10 * goal_.residual, 1e-3);
  const double imbalance = std::max({outcome.imbalance.mass, outcome.imbalance.momentum, outcome.imbalance.energy});
  const bool is_met = outcome.residual <= goal_.residual && outcome.load_change <= allowed &&
                      imbalance <= (problem_.pins.holds_shock() ? 1e-3 : allowed);
  outcome.converged = of.is_genuine &&
                      (is_met || (is_at_round_off_ && goal_.residual >= 1e-14 && imbalance <= std::max(allowed, 1e-4)));
}

// All are taken as flows of mass, by the speed of sound, and compared with the sum of what passes the boundaries.
// An even pressure does not count in that.
void Judge::weigh_loads(const Assessment& of, SteadyOutcome& outcome) {
  const std::vector<FacePoint>& border = problem_.mesh.border;
  const double sound = std::sqrt(problem_.typical.temperature);
  const auto size = [&](const Conserved& flux) {
    return std::abs(flux.mass) + magnitude({flux.x, flux.y}) / sound + std::abs(flux.energy) / (sound * sound);
  };
  double area = 0;
  double pushing = 0;
  for (size_t i = 0; i < border.size(); ++i) {
    area += border[i].weight;
    pushing += border[i].weight * dot(border[i].normal, {of.loads[i].outflow.x, of.loads[i].outflow.y});
  }
  std::vector<Conserved> totals(problem_.space.setup.boundaries.size());
  Conserved net = -1 * of.forcing;
  double passing = size(of.forcing) + 1e-13 / std::min(goal_.residual, 1e-4) * std::abs(pushing) / sound;
  for (size_t i = 0; i < border.size(); ++i) {
    const Conserved flux =
        of.loads[i].outflow - pushing / area * Conserved{0, border[i].normal.x, border[i].normal.y, 0};
    totals[border[i].boundary] = totals[border[i].boundary] + border[i].weight * of.loads[i].outflow;
    net = net + border[i].weight * of.loads[i].outflow;
    passing += border[i].weight * size(flux);
  }
  if (problem_.space.domain.is_axisymmetric) net.y = 0;  // all around the axis
  const auto share = [&](const Conserved& flux) { return passing > 0 ? size(flux) / passing : 0; };
  outcome.imbalance = {share({net.mass, 0, 0, 0}), share({0, net.x, net.y, 0}), share({0, 0, 0, net.energy})};
  outcome.load_change = 0;
  for (size_t i = 0; i < last_totals_.size(); ++i) {
    // A change of the even pressure is weighed against that pressure.
    const Conserved change = totals[i] - last_totals_[i];
    const double weight = passing / (passing + std::abs(pushing) / sound);
    outcome.load_change =
        std::max(outcome.load_change, share({change.mass, weight * change.x, weight * change.y, change.energy}));
  }
  last_totals_ = totals;
}

}  // namespace rarefy
