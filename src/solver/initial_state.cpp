#include "solver/initial_state.hpp"

#include "grid/nodal_basis.hpp"
#include "solver/stepper.hpp"
#include "solver/transfer.hpp"

namespace rarefy {
namespace {

using namespace kernels;

Conserved initial_moments(const Discretization& space, double x) {
  return space.domain.gas.conserved(primitive(initial_gas(space.problem.initial, space.grid, x)));
}

// The formulas' own derivatives, by eighth-order differences that stay inside the element, clear of any jump at its
// faces.
std::vector<Flow> exact_slopes(const Discretization& space) {
  constexpr std::array<double, 4> weights{4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
  const Problem& problem = space.problem;
  const auto flow = [&](double x) { return flow_of(primitive(problem.initial.state(x))); };
  std::vector<Flow> slopes(space.mesh.x.size());
  for (size_t i = 0; i < slopes.size(); ++i) {
    const double x = space.mesh.x[i];
    const size_t element = i / problem.nodes;
    const double step = std::min(x - problem.edges[element], problem.edges[element + 1] - x) / 5;
    for (int n = 1; n <= 4; ++n) {
      slopes[i] = slopes[i] + weights[n - 1] / step * (flow(x + n * step) + -1 * flow(x - n * step));
    }
  }
  return slopes;
}

void set_deviation(const Discretization& space, const State& state) {
  const InitialState& initial = space.problem.initial;
  if (initial.distribution) {
    upload_distribution(space.domain, state.g,
                        [&](size_t node, int j) { return initial.distribution(space.mesh.x[node], space.grid.v[j]); });
    launch_conversion(space, Conversion::to_deviation, state.maxwellians, state.g, state.g);
  } else if (initial.deviation != Deviation::none) {
    const auto slopes = nodal_array<Flow>("slopes", space.domain);
    if (initial.deviation == Deviation::relaxed) {
      launch(Gradient{space.domain, state.U, state.maxwellians, slopes});
    } else {
      upload(slopes, exact_slopes(space));
    }
    launch_conversion(space, Conversion::chapman_enskog, state.maxwellians, state.g, state.g, slopes);
  }
}

bool is_fixed(const Discretization& space, Side side) {
  return space.problem.boundary[side].type == BoundaryType::fixed;
}

// Outside a fixed end stand the initial U there, and the trace of the initial g.
void set_fixed_ends(Discretization& space, const State& state) {
  Domain& domain = space.domain;
  const Problem& problem = space.problem;
  const NodalBasis basis(problem.nodes);
  const int row = domain.row_size();
  const auto micro_flux = nodal_array<Conserved>("initial_flux", domain);
  launch_moments(space, Moment::flux, state.g, micro_flux);
  const std::vector<Conserved> fluxes = download(micro_flux);
  std::vector<double> inflow(2UL * row);
  std::vector<double> outside(2UL * row);

  for (const Side side : {left, right}) {
    if (!is_fixed(space, side)) continue;
    const size_t first_node = side == left ? 0 : static_cast<size_t>(domain.elements - 1) * domain.nodes;
    const std::vector<double> g = download(Span<double**>(state.g.data() + first_node * row, domain.nodes, row));
    const double knudsen = problem.gas.knudsen(side == left ? problem.edges.front() : problem.edges.back());
    domain.ends.micro_flux[side] = {};
    for (int k = 0; k < domain.nodes; ++k) {
      const double weight = basis.value(k, side == left ? -0.5 : 0.5);
      domain.ends.micro_flux[side] = domain.ends.micro_flux[side] + weight * fluxes[first_node + k];
      for (int i = 0; i < row; ++i) inflow[side * row + i] += knudsen * weight * g[k * row + i];
    }
    const Maxwellian M = maxwellian(domain.gas.primitive(domain.ends.state[side]));
    for (int i = 0; i < domain.gas.distributions * domain.velocities.points; ++i) {
      const double xi = M.xi(space.grid.v[i % domain.velocities.points]);
      const int at = side * row + padded_index(domain.velocities, i);
      outside[at] = inflow[at] + reduced_peak(domain.gas, M, i / domain.velocities.points) * std::exp(-xi * xi / 2);
    }
  }
  upload(space.outside, outside);
  upload(domain.ends.inflow, inflow);
}

}  // namespace

void set_initial_moments(const Discretization& space, const State& state) {
  std::vector<Conserved> U(space.mesh.x.size());
  for (size_t i = 0; i < U.size(); ++i) U[i] = initial_moments(space, space.mesh.x[i]);
  upload(state.U, U);

  // A jump inside an element makes its polynomial overshoot at the faces.
  const Problem& problem = space.problem;
  const Limiter limiter{Slopes::free, 0, 0, problem.scheme.robust() && problem.scheme.equations != Equations::direct};
  const Array<Status*> status("rarefy::status", 1);
  launch(Limit{space.domain, limiter, state.U, state.U, state.maxwellians, status.data()});
  Kokkos::fence();
}

void set_initial_distribution(Discretization& space, const State& state) {
  const Problem& problem = space.problem;
  for (const Side side : {left, right}) {
    if (is_fixed(space, side)) space.domain.ends.state[side] = initial_moments(space, problem.boundary[side].sample_at);
  }
  if (!problem.scheme.kinetic()) return;
  set_deviation(space, state);
  if (is_fixed(space, left) || is_fixed(space, right)) set_fixed_ends(space, state);
  if (problem.scheme.equations != Equations::direct) return;
  launch_conversion(space, Conversion::to_distribution, state.maxwellians, state.g, state.g);
  launch_moments(space, Moment::conserved, state.g, state.U);
}

}  // namespace rarefy
