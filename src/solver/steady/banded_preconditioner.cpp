#include "solver/steady/banded_preconditioner.hpp"

#include <KokkosBlas1_axpby.hpp>

#include "kernels/steady/block_tridiagonal.hpp"
#include "kernels/steady/sweep.hpp"
#include "solver/steady/pins.hpp"

namespace rarefy {
namespace {

using namespace kernels;

struct SetProbe {
  Colouring colouring;
  int colour, column;
  Span<double**> coarse;

  KOKKOS_FUNCTION void operator()(int element) const {
    for (int i = 0; i < coarse.extent_int(1); ++i)
      coarse(element, i) = i == column && colouring(element) == colour ? 1 : 0;
  }
};

// The blocks that join periodic ends are left out.
struct StoreColumn {
  Colouring colouring;
  int colour, column;
  Span<double**> response;
  Span<double****> blocks;

  KOKKOS_FUNCTION void operator()(int element) const {
    for (int other = larger(element - 1, 0); other <= smaller(element + 1, colouring.elements - 1); ++other) {
      if (colouring(other) != colour) continue;
      for (int i = 0; i < response.extent_int(1); ++i)
        blocks(element, other - element + 1, i, column) = response(element, i);
    }
  }
};

// Holds a component of U at the first node of the first elements, which makes the coarse matrix regular.
struct Hold {
  Span<double****> blocks;
  int index;

  KOKKOS_FUNCTION void operator()(int element) const { blocks(element, BlockTridiagonal::diagonal, index, index) += 1; }
};

}  // namespace

BandedPreconditioner::BandedPreconditioner(Residual& residual)
    : residual_(residual),
      polynomials_("rarefy::polynomials", residual.unknowns().nodes(), most_modes + 1,
                   residual.unknowns().domain.velocities.size),
      space_{residual.unknowns(), std::min(most_modes, residual.unknowns().domain.velocities.points / 2), polynomials_},
      blocks_("rarefy::blocks", space_.unknowns.domain.elements, 3, space_.block_size(), space_.block_size()),
      coarse_("rarefy::coarse", space_.unknowns.domain.elements, space_.block_size()),
      probe_(residual.vector("probe")),
      response_(residual.vector("response")) {}

void BandedPreconditioner::factorise() {
  const Domain& domain = space_.unknowns.domain;
  const int nodes = space_.unknowns.nodes();
  launch_on_elements("rarefy::build_modes", nodes, BuildModes{space_, residual_.maxwellians()});
  const Colouring colouring = colouring_along(residual_.space().problem, 0);
  for (int colour = 0; colour < colouring.count(); ++colour) {
    for (int column = 0; column < space_.block_size(); ++column) {
      launch_on_elements("rarefy::probe", domain.elements, SetProbe{colouring, colour, column, coarse_});
      Kokkos::deep_copy(Device(), probe_, 0.0);
      launch_on_elements("rarefy::prolong", nodes, Prolong{space_, coarse_, probe_});
      residual_.apply(probe_, response_);
      launch_on_elements("rarefy::restrict", nodes, Restrict{space_, response_, coarse_});
      launch_on_elements("rarefy::probe", domain.elements, StoreColumn{colouring, colour, column, coarse_, blocks_});
    }
  }
  for (const int component : conserved_components(residual_.space()))
    launch_on_elements("rarefy::hold", 1, Hold{blocks_, space_.index_of_U(0, component)});
  if (!space_.unknowns.moves_along_y) {  // nothing depends on the momentum along y
    for (int k = 0; k < domain.nodes; ++k)
      launch_on_elements("rarefy::hold", domain.elements, Hold{blocks_, space_.index_of_U(k, 2)});
  }
  launch(BlockTridiagonal{blocks_, {}});
}

void BandedPreconditioner::apply(const Vector& r, const Vector& z) {
  const Unknowns& unknowns = space_.unknowns;
  Kokkos::deep_copy(Device(), z, 0.0);
  if (unknowns.row > 0) {
    const Discretization& space = residual_.space();
    launch(space.loops,
           Sweep<1>{unknowns, residual_.maxwellians(), residual_.shift(), r, z, first_diagonal(space.problem)});
  }
  residual_.apply(z, response_);
  KokkosBlas::axpby(1.0, r, -1.0, response_);
  launch_on_elements("rarefy::restrict", unknowns.nodes(), Restrict{space_, response_, coarse_});
  launch(BlockTridiagonal{blocks_, coarse_});
  launch_on_elements("rarefy::prolong", unknowns.nodes(), Prolong{space_, coarse_, z});
}

}  // namespace rarefy
