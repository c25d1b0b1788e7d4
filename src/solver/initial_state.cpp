#include "solver/initial_state.hpp"

#include "grid/nodal_basis.hpp"
#include "solver/march/stepper.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

using namespace kernels;

Conserved initial_moments(const Discretization& space, const Point& at) {
  return space.domain.gas.conserved(primitive(initial_gas(space.problem.initial, space.grid, at)));
}

// The formulas' own derivatives, by eighth-order differences that stay inside the element, clear of any jump at its
// faces.
std::vector<FlowGradient> exact_slopes(const Discretization& space) {
  constexpr std::array<double, 4> weights{4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
  const Problem& problem = space.problem;
  std::vector<FlowGradient> slopes(space.mesh.size());
  for (size_t i = 0; i < slopes.size(); ++i) {
    for (int axis = 0; axis < problem.axes(); ++axis) {
      const double here = space.mesh[i].along(axis);
      const auto flow = [&](double offset) {
        return flow_of(primitive(value_at(problem.initial.state, space.mesh[i].with(axis, here + offset))));
      };
      const int element = space.part.first + static_cast<int>(i / space.domain.nodes);
      const double* edge = &problem.edges_along(axis)[element_position(problem, element, axis)];
      const double step = std::min(here - edge[0], edge[1] - here) / 5;
      Flow& slope = slopes[i].along[axis];
      for (int n = 1; n <= 4; ++n) slope = slope + weights[n - 1] / step * (flow(n * step) + -1 * flow(-n * step));
    }
  }
  return slopes;
}

void set_deviation(const Discretization& space, const State& state) {
  const InitialState& initial = space.problem.initial;
  if (initial.distribution) {
    upload_distribution(space.layout, state.g,
                        [&](size_t node, int j) { return initial.distribution(space.mesh.x[node], space.grid.v[j]); });
    launch_conversion(space, Conversion::to_deviation, state.maxwellians, state.g, state.g);
  } else if (initial.deviation != Deviation::none) {
    const auto slopes = nodal_array<FlowGradient>("slopes", space.domain);
    if (initial.deviation == Deviation::relaxed) {
      launch_gradient(space, {space.domain, state.U, state.maxwellians, slopes});
    } else {
      upload(slopes, exact_slopes(space));
    }
    launch_conversion(space, Conversion::chapman_enskog, state.maxwellians, state.g, state.g, slopes);
  }
}

bool is_fixed(const Discretization& space, const FacePoint& point) {
  return space.problem.side(point.side).type == BoundaryType::fixed;
}

// Outside a fixed end stand the initial U there ...
Conserved outer_moments(const Discretization& space, const FacePoint& point) {
  return initial_moments(space, point.at.with(point.axis(), space.problem.side(point.side).sample_at));
}

double reduced_maxwellian(const Discretization& space, const Maxwellian& M, int entry) {
  const auto v = [&](int axis) { return space.grid.v[space.layout.point_along(axis, entry)]; };
  const int reduced = space.layout.reduced(entry);
  const double along_x = std::exp(-std::pow(M.xi(v(0)), 2) / 2);
  if (space.domain.axes == 1) return reduced_peak<1>(space.domain.gas, M, reduced) * along_x;
  return reduced_peak<2>(space.domain.gas, M, reduced) * along_x * std::exp(-std::pow(M.eta(v(1)), 2) / 2);
}

// ... and the trace of the initial g.
void set_fixed_inflow(const Discretization& space, const State& state) {
  const Domain& domain = space.domain;
  const NodalBasis basis(domain.order);
  const size_t row = domain.row_size();
  const auto device_fluxes = flux_array("initial_flux", domain);
  launch_micro_flux(space, state.g, device_fluxes);
  const std::vector<Conserved> fluxes = download(device_fluxes);
  std::vector<Conserved> micro_flux(space.boundary.size());
  std::vector<double> inflow(space.boundary.size() * row);
  std::vector<double> outside(inflow.size());

  for (size_t p = 0; p < space.boundary.size(); ++p) {
    const FacePoint& point = space.boundary[p];
    if (!is_fixed(space, point)) continue;
    const Line line = make_line<max_axes>(domain.order, point.element, point.axis(), point.line);
    const double knudsen = value_at(space.problem.gas.knudsen, point.at);
    for (int m = 0; m < domain.order; ++m) {
      const double weight = basis.value(m, point.side % 2 - 0.5);
      const size_t node = static_cast<size_t>(point.element) * domain.nodes + line.node(m);
      micro_flux[p] = micro_flux[p] + weight * turned(fluxes[line.axis * space.mesh.size() + node], line.axis);
      const std::vector<double> g = download(Span<double*>(state.g.data() + node * row, row));
      for (size_t i = 0; i < row; ++i) inflow[p * row + i] += knudsen * weight * g[i];
    }
    const Maxwellian M = maxwellian(domain.gas.primitive(outer_moments(space, point)));
    for (int entry = 0; entry < space.layout.entries(); ++entry) {
      const size_t at = p * row + space.layout.padded(entry);
      outside[at] = inflow[at] + reduced_maxwellian(space, M, entry);
    }
  }
  upload(domain.ends.micro_flux, micro_flux);
  upload(domain.ends.inflow, inflow);
  upload(space.outside, outside);
}

}  // namespace

void set_initial_moments(const Discretization& space, const State& state) {
  std::vector<Conserved> U(space.mesh.size());
  for (size_t i = 0; i < U.size(); ++i) U[i] = initial_moments(space, space.mesh[i]);
  upload(state.U, U);

  std::vector<Conserved> outer(space.boundary.size());
  for (size_t p = 0; p < outer.size(); ++p) {
    const FacePoint& point = space.boundary[p];
    if (is_fixed(space, point)) outer[p] = turned(outer_moments(space, point), point.axis());
  }
  upload(space.domain.ends.state, outer);
  upload(space.domain.ends.mean, outer);

  // A jump inside an element makes its polynomial overshoot at the faces.
  const Scheme& scheme = space.problem.scheme;
  const Limiter limiter{Slopes::free, {}, {}, scheme.robust() && scheme.equations != Equations::direct};
  const Array<Status*> status("rarefy::status", 1);
  launch_limiter(space, {space.domain, limiter, state.U, state.U, state.maxwellians, status.data()});
  Kokkos::fence();
}

void set_initial_distribution(const Discretization& space, const State& state) {
  const Problem& problem = space.problem;
  if (!problem.scheme.kinetic()) return;
  set_deviation(space, state);
  if (problem.has_end(BoundaryType::fixed)) set_fixed_inflow(space, state);
  if (problem.scheme.equations != Equations::direct) return;
  launch_conversion(space, Conversion::to_distribution, state.maxwellians, state.g, state.g);
  launch_moments(space, state.g, state.U);
}

}  // namespace rarefy
