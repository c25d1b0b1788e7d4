#include "solver/steady/iteration/newton_iteration.hpp"

#include <KokkosBlas1_axpby.hpp>

#include "solver/space/transfer.hpp"
#include "solver/steady/correction/hdg_residual.hpp"
#include "solver/steady/problem/outflow_waves.hpp"
#include "solver/steady/safeguards/shock_viscosity.hpp"

namespace rarefy {

using namespace kernels;

namespace {

Primitive trace_of(const WholeMesh& mesh, const std::vector<Conserved>& U, int point) {
  return LineOfGas(mesh, point, [&](int node) { return mesh.space.domain.gas.primitive(U[node]); }).trace();
}

// A rise is linear, as conduction is, and a fall stays short of zero. `temperature` is that of the gas nearby.
Primitive moved(const Primitive& w, double temperature, const Change& change, double share) {
  const auto factor = [&](double by) { return by > 0 ? 1 + share * by : 1 / (1 - share * by); };
  const double warming = factor(change.temperature / temperature);
  return {w.density * factor(change.log_density + change.temperature / temperature) / warming, w.u + share * change.u,
          w.temperature + (warming - 1) * temperature};
}

}  // namespace

NewtonIteration::NewtonIteration(const SteadyProblem& steady, const State& state, const std::vector<Conserved>& U)
    : steady_(steady),
      mesh_(steady.mesh),
      state_(state),
      correction_(steady),
      continuation_(steady.least_knudsen()),
      anderson_(one_rank(), 20),
      U_(U) {
  for (int point = 0; point < static_cast<int>(mesh_.points.size()); ++point) {
    const Primitive a = trace_of(mesh_, U, point);
    const Primitive b = trace_of(mesh_, U, mesh_.beyond(point));
    faces_.push_back({(a.density + b.density) / 2, 0.5 * (a.u + b.u), (a.temperature + b.temperature) / 2});
  }
}

// Euler's equations have a viscosity only at shocks, and while the gas is thinned.
std::vector<double> NewtonIteration::relaxation_times() const {
  const std::vector<double> at_shocks = shock_times(mesh_, U_);
  std::vector<double> times(U_.size());
  for (size_t i = 0; i < times.size(); ++i) {
    const double own = steady_.relaxation_time(i, steady_.gas.primitive(U_[i]));
    const double thinned = continuation_.thinned(own, steady_.crossing_time());
    times[i] = std::max(steady_.is_viscous() ? thinned : thinned - own, at_shocks[i / mesh_.nodes_each]);
  }
  return times;
}

Assessment NewtonIteration::advance() {
  const std::vector<double> times = relaxation_times();
  follow_flow(mesh_, U_);
  const HdgResidual residual(mesh_, U_, faces_, times);
  if (correction_.update(U_, times, continuation_, residual.viscous)) anderson_.forget();
  const Corrections corrections = correction_.solve(U_, residual.divergence, residual.mismatch);
  if (!std::isfinite(correction_.largest())) return {NAN, NAN, false, {}, {}};

  const double share = continuation_.share(correction_.largest());
  const std::vector<Conserved> last_U = U_;
  const std::vector<Primitive> last_faces = faces_;
  for (size_t i = 0; i < U_.size(); ++i) {
    const Primitive w = steady_.gas.primitive(U_[i]);
    U_[i] = steady_.gas.conserved(moved(w, w.temperature, corrections.nodes[i].change, share));
  }
  steady_.totals.restore(U_);
  for (int i = 0; i < static_cast<int>(faces_.size()); ++i) {
    const double near =
        0.5 * (trace_of(mesh_, last_U, i).temperature + trace_of(mesh_, last_U, mesh_.beyond(i)).temperature);
    faces_[i] = moved(faces_[i], near, corrections.points[i], share);
  }

  const double error = steady_.distance(last_U, U_) / continuation_.damping();
  const bool is_genuine = correction_.is_near() && continuation_.is_over();
  continuation_.observe(error, correction_.largest());
  if (correction_.is_near()) mix(last_U, last_faces);
  return {error,
          steady_.distance(steady_.initial, U_),
          is_genuine,
          residual.loads,
          residual.forcing,
          steady_.farthest_node(last_U, U_)};
}

void NewtonIteration::mix(const std::vector<Conserved>& last_U, const std::vector<Primitive>& last_faces) {
  const double speed = std::sqrt(steady_.typical.temperature);
  const auto packed = [&](const std::vector<Primitive>& nodes, const std::vector<Primitive>& faces) {
    std::vector<double> entries;
    for (const std::vector<Primitive>* states : {&nodes, &faces}) {
      for (const Primitive& w : *states) {
        const Change own{std::log(w.density), 1 / speed * w.u,
                         states == &nodes ? std::log(w.temperature) : w.temperature / (speed * speed)};
        for (int i = 0; i < fluid_unknowns; ++i) entries.push_back(unknown(own, i));
      }
    }
    return uploaded("rarefy::fluid_unknowns", entries);
  };
  const DeviceVector residual = packed(mesh_.primitives(last_U), last_faces);
  const DeviceVector image = packed(mesh_.primitives(U_), faces_);
  KokkosBlas::axpby(1.0, image, -1.0, residual);
  anderson_.mix(residual, image);

  const std::vector<double> mixed = download(image);
  auto next = [&, entry = mixed.begin()](bool is_node) mutable {
    Change own{};
    for (int i = 0; i < fluid_unknowns; ++i) unknown(own, i) = *entry++;
    return Primitive{std::exp(own.log_density), speed * own.u,
                     is_node ? std::exp(own.temperature) : speed * speed * own.temperature};
  };

  for (Conserved& U : U_) U = steady_.gas.conserved(next(true));
  steady_.totals.restore(U_);
  for (Primitive& w : faces_) w = next(false);
}

FluidStart NewtonIteration::as_start() const {
  return {U_, HdgResidual(mesh_, U_, faces_, relaxation_times()).viscous};
}

void NewtonIteration::publish() { upload(state_.U, mesh_.own_part(U_)); }

}  // namespace rarefy
