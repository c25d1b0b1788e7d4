#include "solver/steady/sweep/sweeper.hpp"

#include "kernels/steady/kept_rows.hpp"
#include "solver/space/transfer.hpp"
#include "solver/steady/problem/outflow_waves.hpp"
#include "solver/steady/sweep/launches.hpp"

namespace rarefy {
namespace {

using namespace kernels;

constexpr double tolerated_depth = 0.01;  // of the lowest peak that an element's density and temperature could make

std::vector<int> kept_elements(const Discretization& space) {
  const Mesh& mesh = *space.problem.mesh;
  std::vector<bool> is_kept(space.domain.elements, space.domain.gas.has_force());
  for (size_t i = 0; i < space.boundary.size(); ++i) {
    const FacePoint& point = space.boundary[i];
    const Face kind = space.face_kind(space.problem.condition(point));
    if ((kind == Face::mirror && point.weight > 0) || kind == Face::outflow ||
        space.conditions.evaluate(space.conditions.own()[i], 0).mirrored_share() > 0)
      is_kept[space.partition.place_of(point.element)] = true;
  }
  std::vector<int> places;
  for (int place = 0; place < space.domain.elements; ++place) {
    const Link* links = &mesh.link({space.partition.own()[place], 0});
    const auto is_periodic = [](const Link& link) { return link.element >= 0 && link.boundary >= 0; };
    if (is_kept[place] || std::any_of(links, links + mesh.sides(), is_periodic)) places.push_back(place);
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
KOKKOS_INLINE_FUNCTION NegativeTolerance negative_tolerance(const Domain& domain, const SweepInput* nodes,
                                                            double width) {
  const Primitive first = domain.gas.primitive(nodes[0].U);
  double thinnest = first.density;
  double coldest = first.temperature;
  double hottest = first.temperature;
  Point velocity;
  double weights = 0;
  for (int k = 0; k < domain.nodes; ++k) {
    const Primitive w = domain.gas.primitive(nodes[k].U);
    thinnest = smaller(thinnest, w.density);
    coldest = smaller(coldest, w.temperature);
    hottest = larger(hottest, w.temperature);
    const double weight = std::pow(first.temperature / w.temperature, 8);
    velocity = velocity + weight * w.u;
    weights += weight;
  }
  const double peak = maxwellian({thinnest, {}, hottest}).peak(domain.resolved());
  // Where a beam of one direction is thinner than an element it overshoots, and on a polar grid its neighbours make up
  // for that. Blending would push it aside, so in free flight it is left alone.
  const double knudsen = domain.velocities.is_polar ? std::sqrt(coldest) / (nodes[0].rate * width) : 0;
  return {tolerated_depth * peak * (1 + smaller(knudsen * knudsen, 1e6)), 1 / weights * velocity, coldest};
}

void take_input(const LocalMesh& local, const Iterate& from, const List<double>& times, double least_rate,
                const SweptSums& sums, const List<NegativeTolerance>& tolerances) {
  const FluidMesh mesh = local.mesh;
  const List<Conserved> balancing = sums.balancing;
  const List<SweepInput> input = sums.input;
  launch_on_elements(
      "rarefy::balancing_flux", mesh.point_count(), KOKKOS_LAMBDA(int point) {
        balancing(point) = balancing_flux(mesh, point, from.U.data(), from.closure.data(), times.data());
      });
  local.share(balancing);
  launch_on_elements(
      "rarefy::sweep_input", mesh.node_count(), KOKKOS_LAMBDA(int i) {
        const int element = i / mesh.nodes_each;
        const Conserved sink = mesh.divergence(
            element, i % mesh.nodes_each, [](int /*node*/, const Vector& /*metric*/) { return Conserved{}; },
            [&](int p) { return net_outflow(mesh, element * mesh.points_each + p, balancing.data()); });
        const double inertia = larger(least_rate - 1 / times(i), 0.0);
        input(i) = {from.U(i), from.closure(i), 1 / times(i) + inertia, inertia, sink};
      });
  const Domain domain = local.space.domain;
  const double width = local.space.problem.mesh->hydraulic_width;
  launch_on_elements(
      "rarefy::negative_tolerances", mesh.elements,
      KOKKOS_LAMBDA(int e) { tolerances(e) = negative_tolerance(domain, &input(e * domain.nodes), width); });
}

void take_moments(const List<SweepOutput>& output, const Iterate& moments) {
  launch_on_elements(
      "rarefy::swept_moments", output.extent_int(0), KOKKOS_LAMBDA(int i) {
        moments.U(i) = output(i).U;
        moments.closure(i) = output(i).closure;
      });
}

SweptSums allocate_sums(const LocalMesh& local, bool is_periodic) {
  const auto at_points = [&] { return local.at_points<Conserved>("swept_fluxes"); };
  const auto at_border = [&] { return local.at_border<Conserved>("swept_fluxes"); };
  return {local.at_nodes<SweepInput>("sweep_input"),
          local.at_nodes<SweepOutput>("sweep_output"),
          at_points(),
          at_points(),
          is_periodic ? at_points() : List<Conserved>(),
          at_border(),
          at_border(),
          at_border(),
          at_border()};
}

}  // namespace

Sweeper::Sweeper(const LocalMesh& local, const State& state, const Primitive& typical, bool is_near_uniform,
                 double least_rate)
    : local_(local),
      space_(local.space),
      least_rate_(least_rate),
      order_(space_, space_.domain.velocities),
      is_periodic_(space_.problem.has_boundary(BoundaryType::periodic)),
      kept_(uploaded("rarefy::kept_elements", kept_elements(space_))),
      reads_last_f_(space_.ranks.any(kept_.size() > 0) || !space_.problem.mesh->is_grid()),
      arrays_(space_, state, reads_last_f_, typical.density, is_near_uniform ? std::optional(typical) : std::nullopt),
      units_(uploaded("rarefy::row_units", row_units(space_.domain, typical.temperature))),
      tolerances_("rarefy::tolerances", space_.domain.elements),
      on_grid_(nodal_array<Conserved>("on_grid", space_.domain)),
      defects_("rarefy::defects", space_.domain.is_axisymmetric ? space_.domain.elements : 0, space_.domain.nodes),
      sums_(allocate_sums(local, is_periodic_)),
      input_(by_element(sums_.input, space_.domain.nodes)),
      swept_{Iterate::on(local),
             local.at_nodes<Conserved>("divergence"),
             local.at_points<Conserved>("lag"),
             List<PointLoad>("rarefy::loads", local.mesh.reported_count),
             {}} {
  if (least_rate > 0) force_.emplace(space_);
}

void Sweeper::fill_source(bool reads_g, const Distribution& source) const {
  launch_sweep_source(
      space_, {space_.domain, input_, arrays_.background, reads_g ? Distribution(arrays_.g) : Distribution(), arrays_.f,
               source, on_grid_, defects_});
}

void Sweeper::sum(bool at_nodes, const List<Conserved>& leaving) const {
  launch_sweep_moments(space_, {space_.domain, input_, arrays_.background, on_grid_, arrays_.f, arrays_.g,
                                by_element(sums_.output, at_nodes ? space_.domain.nodes : 0),
                                by_element(leaving, local_.mesh.points_each), defects_});
  local_.share(leaving);
}

void Sweeper::measure(const List<Conserved>& U) {
  const List<SweepInput> input = sums_.input;
  launch_on_elements(
      "rarefy::resting_input", input.extent_int(0), KOKKOS_LAMBDA(int i) {
        input(i) = {U(i), {}, 1, 0, {}};
      });
  fill_source(true, {});
  finish();
}

void Sweeper::sweep(const Iterate& from, const List<double>& times, const MirrorDuct* duct) {
  local_.follow_flow(from.U);
  take_input(local_, from, times, least_rate_, sums_, tolerances_);
  fill_source(reads_last_f_, arrays_.source);
  std::vector<double> levels = take_outflow_waves(local_, from.U, sums_.waves_before);
  if (!levels.empty()) space_.conditions.set_levels(std::move(levels));
  emit(false, from.incident, sums_.emitted_before);
  if (is_periodic_) sum(false, sums_.left_last);
  if (force_) force_->prepare(sums_.input, arrays_.f.view<double>());
  solve(duct);
  if (force_) force_->respond(arrays_.f.view<double>());
  finish();
  take_outflow_waves(local_, swept_.moments.U, sums_.waves);
  draw_balance(local_, sums_, from, times, swept_);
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

void Sweeper::emit(bool is_swept, const List<Conserved>& incident, const List<Conserved>& emitted) const {
  launch_sweep_inflow(space_, {arrays_.domain, input_, on_grid_, arrays_.f, space_.conditions.at(0), space_.outside,
                               is_swept, incident, emitted});
}

void Sweeper::finish() const {
  emit(true, swept_.moments.incident, sums_.emitted);
  sum(true, sums_.leaving);
  take_moments(sums_.output, swept_.moments);
}

void Sweeper::copy_kept(double* entries, double density, bool to_vector) const {
  const Span<double***> rows(entries, kept_.size(), space_.domain.nodes, space_.domain.row_size());
  launch_on_lanes(space_.loops.over(0, kept_.extent_int(0)),
                  CopyKeptRows{space_.domain, kept_.data(), arrays_.g, rows, units_.data(), density, to_vector});
}

}  // namespace rarefy
