#include "solver/steady/sweep/sweeper.hpp"

#include "kernels/steady/kept_rows.hpp"
#include "solver/space/transfer.hpp"
#include "solver/steady/problem/outflow_waves.hpp"
#include "solver/steady/sweep/launches.hpp"

namespace rarefy {
namespace {

using namespace kernels;

constexpr double tolerated_depth = 0.01;  // of the lowest peak that an element's density and temperature could make

bool is_kept(const WholeMesh& mesh, int element) {
  const WholeMesh::Crossing* points = &mesh.points[size_t{1} * element * mesh.points_each];
  return mesh.space.domain.gas.has_force() || std::any_of(points, points + mesh.points_each, [&](const auto& point) {
           if (point.border < 0) return point.is_periodic;
           const Face kind = mesh.kind(point.border);
           return (kind == Face::mirror && point.weight > 0) || kind == Face::outflow ||
                  mesh.conditions[point.border].mirrored_share() > 0;
         });
}

std::vector<int> kept_elements(const WholeMesh& mesh) {
  std::vector<int> places;
  for (int place = 0; place < mesh.space.domain.elements; ++place) {
    if (is_kept(mesh, mesh.space.partition.own()[place])) places.push_back(place);
  }
  return places;
}

// In these, the sum of squares of a row is about the square of its relative density.
std::vector<double> row_units(const Domain& domain, double temperature) {
  constexpr std::array<int, 7> powers_of_speed{0, 2, 1, 2, 3, 2, 3};
  const double speed = std::sqrt(temperature);
  const std::vector<double> weights =
      download(Span<const double*>(domain.velocities.weights(), domain.velocities.size));
  std::vector<double> units;
  for (int r = 0; r < domain.gas.distributions; ++r) {
    const double unit = std::pow(speed, powers_of_speed.at(domain.gas.kind(r)) - 0.5 * domain.resolved());
    for (const double weight : weights) units.push_back(weight > 0 ? unit / std::sqrt(weight) : 1e20 * unit);
  }
  return units;
}

// The velocity is a mean that favours cold nodes. That of the coldest alone would jump when another becomes so, and the
// search would not settle.
NegativeTolerance negative_tolerance(const Domain& domain, const SweepInput* nodes, double width) {
  const Primitive first = domain.gas.primitive(nodes[0].U);
  double thinnest = first.density;
  double coldest = first.temperature;
  double hottest = first.temperature;
  Point velocity;
  double weights = 0;
  for (int k = 0; k < domain.nodes; ++k) {
    const Primitive w = domain.gas.primitive(nodes[k].U);
    thinnest = std::min(thinnest, w.density);
    coldest = std::min(coldest, w.temperature);
    hottest = std::max(hottest, w.temperature);
    const double weight = std::pow(first.temperature / w.temperature, 8);
    velocity = velocity + weight * w.u;
    weights += weight;
  }
  const double peak = maxwellian({thinnest, {}, hottest}).peak(domain.resolved());
  // Where a beam of one direction is thinner than an element it overshoots, and on a polar grid its neighbours make up
  // for that. Blending would push it aside, so in free flight it is left alone.
  const double knudsen = domain.velocities.is_polar ? std::sqrt(coldest) / (nodes[0].rate * width) : 0;
  return {tolerated_depth * peak * (1 + std::min(knudsen * knudsen, 1e6)), 1 / weights * velocity, coldest};
}

}  // namespace

Sweeper::Sweeper(const WholeMesh& mesh, const State& state, const Primitive& typical, bool is_near_uniform,
                 double least_rate)
    : mesh_(mesh),
      space_(mesh.space),
      least_rate_(least_rate),
      order_(mesh, space_.domain.velocities),
      is_periodic_(space_.problem.has_boundary(BoundaryType::periodic)),
      kept_(uploaded("rarefy::kept_elements", kept_elements(mesh))),
      reads_last_f_(space_.ranks.any(kept_.size() > 0) || !space_.problem.mesh->is_grid()),
      arrays_(space_, state, reads_last_f_, typical.density, is_near_uniform ? std::optional(typical) : std::nullopt),
      units_(uploaded("rarefy::row_units", row_units(space_.domain, typical.temperature))),
      incident_("rarefy::incident", space_.boundary.size()),
      input_(nodal_array<SweepInput>("sweep_input", space_.domain)),
      output_(nodal_array<SweepOutput>("sweep_output", space_.domain)),
      tolerances_("rarefy::tolerances", space_.domain.elements),
      on_grid_(nodal_array<Conserved>("on_grid", space_.domain)),
      leaving_("rarefy::leaving", space_.domain.elements, mesh.points_each),
      emitted_("rarefy::emitted", space_.boundary.size()),
      defects_("rarefy::defects", space_.domain.is_axisymmetric ? space_.domain.elements : 0, space_.domain.nodes) {
  if (least_rate > 0) force_.emplace(space_);
}

void Sweeper::take(const std::vector<SweepInput>& own) {
  std::vector<NegativeTolerance> tolerances;
  for (size_t i = 0; i < own.size(); i += space_.domain.nodes)
    tolerances.push_back(negative_tolerance(space_.domain, &own[i], space_.problem.mesh->hydraulic_width));
  upload(input_, own);
  upload(tolerances_, tolerances);
}

void Sweeper::fill_source(bool reads_g, const Distribution& source) const {
  launch_sweep_source(
      space_, {space_.domain, input_, arrays_.background, reads_g ? Distribution(arrays_.g) : Distribution(), arrays_.f,
               source, on_grid_, defects_});
}

void Sweeper::sum(const Span<SweepOutput**>& output) const {
  launch_sweep_moments(
      space_, {space_.domain, input_, arrays_.background, on_grid_, arrays_.f, arrays_.g, output, leaving_, defects_});
}

Iterate Sweeper::measure(const std::vector<Conserved>& U) {
  std::vector<SweepInput> own;
  for (const Conserved& at_node : mesh_.own_part(U)) own.push_back({at_node, {}, 1, 0, {}});
  take(own);
  fill_source(true, {});
  return moments_of(finish());
}

Swept Sweeper::sweep(const Iterate& from, const std::vector<double>& times, const MirrorDuct* duct) {
  follow_flow(mesh_, from.U);
  const WellBalancing balancing = balance_fluxes(mesh_, from, times);
  std::vector<SweepInput> input(times.size());
  for (size_t i = 0; i < input.size(); ++i) {
    const double inertia = std::max(least_rate_ - 1 / times[i], 0.0);
    input[i] = {from.U[i], from.closure[i], 1 / times[i] + inertia, inertia, balancing.divergence[i]};
  }
  const std::vector<SweepInput> own = mesh_.own_part(input);
  take(own);
  upload(incident_, mesh_.own_border(from.incident));
  fill_source(reads_last_f_, arrays_.source);
  const OutflowWaves added(mesh_, from.U);
  if (!space_.conditions.couplings().empty()) space_.conditions.set_levels(added.levels);
  const std::vector<Conserved> emitted = emit(false);
  std::vector<Conserved> left_last;
  if (is_periodic_) {
    sum({});
    left_last = mesh_.gathered(download(leaving_));
  }
  if (force_) force_->prepare(own, arrays_.f.view<double>());
  solve(duct);
  if (force_) force_->respond(arrays_.f.view<double>());

  SweptSums sums = finish();
  std::vector<Conserved> leaving = sums.leaving;
  for (size_t i = 0; i < leaving.size(); ++i) {
    if (mesh_.points[i].is_periodic) leaving[i] = left_last[i];
  }
  sums.assumed = entering(leaving, emitted);
  Swept swept = draw_balance(mesh_, sums, input, balancing);
  const OutflowWaves added_now(mesh_, swept.moments.U);
  for (int i = 0; i < static_cast<int>(mesh_.border.size()); ++i) {
    Conserved& lag = swept.lag[mesh_.point_of(mesh_.border[i])];
    lag = lag + (added_now.fluxes[i] - added.fluxes[i]);
    lag = lag + (returned_with_heat(mesh_, i, swept.moments, times) - returned_with_heat(mesh_, i, from, times));
  }
  return swept;
}

void Sweeper::solve(const MirrorDuct* duct) const {
  Launch loops = space_.loops;
  loops.threads = 1;
  const SweepOrder& order = duct != nullptr ? duct->order : order_;
  SweepArrays arrays{arrays_.domain,     order.tasks.data(), input_,   tolerances_,
                     arrays_.background, arrays_.source,     arrays_.f};
  if (duct != nullptr) arrays.domain.velocities = duct->velocities;
  for (size_t stage = 0; stage < order.stages.size(); ++stage) {
    if (stage > 0 || reads_last_f_) exchange_traces();
    for (const Part& front : order.stages[stage]) launch_wavefront(loops.over(front.first, front.count), arrays);
  }
}

void Sweeper::exchange_traces() const { space_.halo.exchange(space_.loops, arrays_.domain, {{}, {}, arrays_.f}); }

std::vector<Conserved> Sweeper::emit(bool is_swept) const {
  launch_sweep_inflow(space_, {arrays_.domain, input_, on_grid_, arrays_.f, space_.conditions.at(0), space_.outside,
                               is_swept, incident_, emitted_});
  return mesh_.gathered_border(download(emitted_));
}

std::vector<Conserved> Sweeper::entering(const std::vector<Conserved>& leaving,
                                         const std::vector<Conserved>& emitted) const {
  std::vector<Conserved> result;
  result.reserve(leaving.size());
  for (const WholeMesh::Crossing& point : mesh_.points)
    result.push_back(point.facing >= 0 ? leaving[point.facing] : emitted[point.border]);
  return result;
}

SweptSums Sweeper::finish() const {
  const std::vector<Conserved> emitted = emit(true);
  sum(output_);
  SweptSums sums{mesh_.gathered(download(output_)),
                 mesh_.gathered(download(leaving_)),
                 {},
                 {},
                 mesh_.gathered_border(download(incident_))};
  sums.entering = entering(sums.leaving, emitted);
  return sums;
}

void Sweeper::copy_kept(double* entries, double density, bool to_vector) const {
  const Span<double***> rows(entries, kept_.size(), space_.domain.nodes, space_.domain.row_size());
  launch_on_lanes(space_.loops.over(0, kept_.extent_int(0)),
                  CopyKeptRows{space_.domain, kept_.data(), arrays_.g, rows, units_.data(), density, to_vector});
}

}  // namespace rarefy
