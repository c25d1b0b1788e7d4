#include "solver/steady/sweeper.hpp"

#include <KokkosBlas1_axpby.hpp>

#include "kernels/steady/sweep.hpp"
#include "solver/steady/preconditioner.hpp"
#include "solver/steady/products.hpp"

namespace rarefy {
namespace {

using namespace kernels;

constexpr double settled_inflow = 0.01;

Vector shared_inflow(const Discretization& space) {
  const Span<double**>& inflow = space.domain.ends.inflow;
  const size_t first = space.boundary.size() * inflow.extent(1);
  return Vector(inflow.data() + first, inflow.size() - first);
}

}  // namespace

Sweeper::Sweeper(const Residual& residual)
    : residual_(residual), inflow_(shared_inflow(residual.space())), change_("rarefy::inflow_change", inflow_.size()) {}

void Sweeper::operator()(const Vector& r, const Vector& z) const {
  const Discretization& space = residual_.space();
  const Unknowns& unknowns = residual_.unknowns();
  const Domain domain = space.unscaled_domain();
  const Traced traced{{}, {}, Distribution(z.data(), domain.elements, domain.nodes, unknowns.stride())};
  Kokkos::deep_copy(Device(), inflow_, 0.0);
  for (int rounds_left = domain.axes * (space.ranks.size() - 1);; --rounds_left) {
    with_axes(domain.axes, [&](auto axes) {
      launch(space.loops, Sweep<decltype(axes)::value>{unknowns, residual_.maxwellians(), residual_.shift(), r, z,
                                                       first_diagonal(space)});
    });
    if (rounds_left == 0) return;
    Kokkos::deep_copy(Device(), change_, inflow_);
    space.halo.send(space.loops, domain, traced);
    space.halo.receive(space.loops, domain, traced);
    KokkosBlas::axpy(-1.0, inflow_, change_);
    const double change = norm(space.ranks, change_);
    if (change <= settled_inflow * norm(space.ranks, inflow_)) return;
  }
}

}  // namespace rarefy
