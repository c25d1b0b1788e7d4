#include "solver/steady/residual.hpp"

#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_nrminf.hpp>
#include <KokkosBlas1_update.hpp>

#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

using namespace kernels;

Unknowns scaled_unknowns(const Discretization& space, const State& typical) {
  const Setup& setup = space.setup;
  const std::vector<Conserved> U = download(typical.U);
  Conserved mean{};
  for (size_t i = 0; i < U.size(); ++i) mean = mean + space.nodes.weight[i] / setup.mesh->volume * U[i];
  mean = space.ranks.sum(mean);
  const double c = std::sqrt(space.domain.gas.primitive(mean).temperature);
  const double density = mean.mass;
  const double f = density / std::pow(c, setup.axes());
  double elements_per_length = 0;
  for (int axis = 0; axis < setup.axes(); ++axis)
    elements_per_length += setup.mesh->elements_along(axis) / setup.mesh->length(axis);
  return {space.domain,
          setup.scheme.kinetic() ? space.domain.row_size() : 0,
          {density, density * c, density * c, density * c * c},
          {f, f * c * c, f * c, f * c * c, f * c * c * c},
          setup.gas.tangential,
          c,
          1 / (elements_per_length * c)};
}

// The weight of each rate of U in the residual.
struct WeighRates {
  Unknowns unknowns;
  Conserved* rates;

  KOKKOS_FUNCTION void operator()(int node) const { rates[node] = unknowns.crossing_time(node) * rates[node]; }
};

}  // namespace

Residual::Residual(const Discretization& space, const State& typical)
    : space_(space),
      unknowns_(scaled_unknowns(space, typical)),
      work_(allocate_state(space.domain, unknowns_.row > 0)),
      next_g_("rarefy::next_g", space.domain.elements, space.domain.nodes, unknowns_.row),
      zero_(nodal_array<Conserved>("zero", space.domain)),
      change_(nodal_array<Conserved>("change", space.domain)),
      rates_("rarefy::rates", 1, space.domain.elements, space.domain.nodes),
      status_("rarefy::status", 2),
      maxwellians_(nodal_array<Maxwellian>("maxwellians", space.domain)),
      point_(vector("point")),
      nearby_(vector("nearby")),
      other_(vector("other")) {}

void Residual::pack(const State& state, const Vector& x) const {
  launch_on_elements("rarefy::pack", unknowns_.nodes(), Pack{unknowns_, state.U.data(), state.g.data(), nullptr, x});
}

void Residual::unpack(const Vector& x, const State& state) const {
  launch_on_elements("rarefy::unpack", unknowns_.nodes(), Unpack{unknowns_, x, state.U.data(), state.g.data()});
}

void Residual::evaluate(const Vector& x, const Vector& residual) {
  const Domain& domain = space_.domain;
  const bool kinetic = unknowns_.row > 0;
  Status* status = status_.data();
  unpack(x, work_);
  Kokkos::deep_copy(Device(), status_, Status{});
  launch_limiter(space_, {domain, {}, work_.U, work_.U, work_.maxwellians, status});
  if (kinetic) launch_micro_flux(space_, work_.g, work_.micro_flux);
  launch_boundary_and_viscous_fluxes(space_, work_, 0);
  launch_moment_stage(space_, {domain,
                               zero_,
                               work_.U,
                               work_.micro_flux,
                               change_,
                               rates_,
                               0,
                               {1},
                               space_.setup.scheme.robust() ? nullptr : status,
                               {},
                               status + 1});
  launch_on_elements("rarefy::weigh_rates", unknowns_.nodes(), WeighRates{unknowns_, change_.data()});
  if (kinetic) {
    const StageSums imex_euler{{1, 1, {}}, {}, 0, 0, 1};
    launch_fused_stage(space_, {imex_euler,
                                unknowns_.dt,
                                work_.g,
                                next_g_,
                                {work_.g, work_.g},
                                {next_g_, next_g_},
                                work_.U,
                                work_.maxwellians,
                                work_.maxwellians,
                                work_.micro_flux,
                                status});
  }
  launch_on_elements("rarefy::pack", unknowns_.nodes(),
                     Pack{unknowns_, change_.data(), next_g_.data(), work_.g.data(), residual});
}

bool Residual::was_admissible() const { return !space_.ranks.any(download(status_).front().failure > 0); }

void Residual::linearise(const Vector& x, double shift) {
  Kokkos::deep_copy(point_, x);
  evaluate(x, other_);
  Kokkos::deep_copy(maxwellians_, work_.maxwellians);
  shift_ = shift;
}

void Residual::apply(const Vector& z, const Vector& out) {
  const double largest = space_.ranks.max(KokkosBlas::nrminf(z));
  const bool central = space_.domain.axes == 1;
  const double step = largest > 0 ? (central ? 1e-5 : 1e-7) / largest : 1;
  KokkosBlas::update(1.0, point_, step, z, 0.0, nearby_);
  evaluate(nearby_, out);
  if (central) {
    KokkosBlas::update(1.0, point_, -step, z, 0.0, nearby_);
    evaluate(nearby_, other_);
  }
  const double per_change = (central ? 0.5 : 1) / step;
  KokkosBlas::axpby(per_change, other_, -per_change, out);
  launch_on_elements("rarefy::inertia", unknowns_.nodes(), AddInertia{unknowns_, maxwellians(), shift_, z, out});
}

}  // namespace rarefy
