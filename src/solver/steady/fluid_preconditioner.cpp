#include "solver/steady/fluid_preconditioner.hpp"

#include <KokkosBlas1_axpby.hpp>

#include "kernels/steady/regroup.hpp"

namespace rarefy {
namespace {

using namespace kernels;

constexpr int most_fluid_iterations = 200;
constexpr double fluid_tolerance = 0.01;
constexpr double longest_free_path = 0.05;  // of the shorter side

// With local and alternating fluxes, so that an element's rate depends only on the eight around it.
Setup navier_stokes_limit(const Residual& residual) {
  Setup setup = residual.space().setup;
  Scheme& scheme = setup.scheme;
  if (scheme.kinetic()) {
    // Near free flight the true viscosity would ask for pressures that grow with it, only for the sweep to undo them.
    const Unknowns& unknowns = residual.unknowns();
    const GasState mean{unknowns.unit_of_U[0], 0, 0, unknowns.speed * unknowns.speed};
    const double longest_time =
        longest_free_path * std::min(setup.mesh->length(0), setup.mesh->length(1)) / unknowns.speed;
    const double most = longest_time / setup.gas.relaxation_time(1, mean);
    setup.knudsen = [most, knudsen = setup.knudsen](const Point& at) { return std::min(knudsen(at), most); };
  }
  scheme.equations = Equations::navier_stokes;
  scheme.preset = Preset::robust;
  if (scheme.flux == FluxChoice::central) scheme.flux = FluxChoice::left_right;
  return setup;
}

struct CopyU {
  const double* from;
  size_t from_stride;
  double* to;
  size_t to_stride;

  KOKKOS_FUNCTION void operator()(int node) const {
    for (int c = 0; c < components; ++c) to[node * to_stride + c] = from[node * from_stride + c];
  }
};

void copy_U(const Unknowns& of_from, const Vector& from, const Unknowns& of_to, const Vector& to) {
  launch_on_elements("rarefy::copy_U", of_from.nodes(),
                     CopyU{from.data() + of_from.row, static_cast<size_t>(of_from.stride()), to.data() + of_to.row,
                           static_cast<size_t>(of_to.stride())});
}

}  // namespace

FluidPreconditioner::FluidPreconditioner(Residual& residual, const State& initial)
    : residual_(residual),
      sweep_(residual),
      fluid_space_(navier_stokes_limit(residual), residual.space().ranks, Split::in_runs),
      fluid_(fluid_space_, initial),
      fluid_pins_(fluid_, initial),
      ilu_(fluid_),
      gmres_(residual.space().ranks, most_fluid_iterations),
      fluid_r_(fluid_.vector("fluid_r")),
      fluid_z_(fluid_.vector("fluid_z")),
      remainder_(residual.vector("remainder")),
      stray_("rarefy::stray_moments", residual.unknowns().nodes()) {
  Kokkos::deep_copy(fluid_space_.domain.ends.state, residual.space().domain.ends.state);
}

void FluidPreconditioner::factorise() {
  copy_U(residual_.unknowns(), residual_.point(), fluid_.unknowns(), fluid_z_);
  fluid_.linearise(fluid_z_, residual_.shift());
  ilu_.factorise();
}

void FluidPreconditioner::apply(const Vector& r, const Vector& z) {
  const auto pinned = [&](const Vector& in, const Vector& out) {
    fluid_.apply(in, out);
    fluid_pins_.regularise(in, out);
  };
  copy_U(residual_.unknowns(), r, fluid_.unknowns(), fluid_r_);
  gmres_.solve(
      pinned, [&](const Vector& in, const Vector& out) { ilu_.apply(in, out); }, fluid_r_, fluid_z_, fluid_tolerance);
  Kokkos::deep_copy(Device(), z, 0.0);
  copy_U(fluid_.unknowns(), fluid_z_, residual_.unknowns(), z);
  if (residual_.unknowns().row > 0) sweep_remainder(r, z);
}

void FluidPreconditioner::sweep_remainder(const Vector& r, const Vector& z) {
  const Discretization& space = residual_.space();
  const Unknowns& unknowns = residual_.unknowns();
  const Maxwellian* maxwellians = residual_.maxwellians();
  const auto regroup = [&](Regrouping regrouping, const Vector& vector) {
    with_distributions<2>(space.domain.gas.distributions, [&](auto shape) {
      launch(space.loops, Regroup<decltype(shape)>{unknowns, maxwellians, regrouping, vector, stray_.data()});
    });
  };
  residual_.apply(z, remainder_);
  KokkosBlas::axpby(1.0, r, -1.0, remainder_);
  regroup(Regrouping::merge, remainder_);
  sweep_(remainder_, z);
  regroup(Regrouping::split, z);
}

}  // namespace rarefy
