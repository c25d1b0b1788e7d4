#include "solver/steady/banded_preconditioner.hpp"

#include <KokkosBlas1_axpby.hpp>

#include "solver/space/transfer.hpp"
#include "solver/steady/pins.hpp"

namespace rarefy {
namespace {

using namespace kernels;

struct SetProbe {
  Colouring colouring;
  int first, colour, column;
  Span<double**> coarse;

  KOKKOS_FUNCTION void operator()(int element) const {
    for (int i = 0; i < coarse.extent_int(1); ++i)
      coarse(element, i) = i == column && colouring(first + element) == colour ? 1 : 0;
  }
};

// The blocks that join periodic ends are left out.
struct StoreColumn {
  Colouring colouring;
  int first, colour, column;
  Span<double**> response;
  Span<double****> blocks;

  KOKKOS_FUNCTION void operator()(int element) const {
    const int own = first + element;
    for (int other = larger(own - 1, 0); other <= smaller(own + 1, colouring.elements - 1); ++other) {
      if (colouring(other) != colour) continue;
      for (int i = 0; i < response.extent_int(1); ++i)
        blocks(element, other - own + 1, i, column) = response(element, i);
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
      sweep_(residual),
      polynomials_("rarefy::polynomials", residual.unknowns().nodes(), most_modes + 1,
                   residual.unknowns().domain.velocities.size),
      space_{residual.unknowns(), std::min(most_modes, residual.unknowns().domain.velocities.points / 2), polynomials_},
      blocks_("rarefy::blocks", space_.unknowns.domain.elements, 3, space_.block_size(), space_.block_size()),
      coarse_("rarefy::coarse", space_.unknowns.domain.elements, space_.block_size()),
      handed_("rarefy::handed", space_.block_size(), space_.block_size()),
      probe_(residual.vector("probe")),
      response_(residual.vector("response")) {}

void BandedPreconditioner::factorise() {
  const Domain& domain = space_.unknowns.domain;
  const int nodes = space_.unknowns.nodes();
  const int first = residual_.space().run().first;
  launch_on_elements("rarefy::build_modes", nodes, BuildModes{space_, residual_.maxwellians()});
  const Colouring colouring = colouring_along(residual_.space().setup, 0);
  for (int colour = 0; colour < colouring.count(); ++colour) {
    for (int column = 0; column < space_.block_size(); ++column) {
      launch_on_elements("rarefy::probe", domain.elements, SetProbe{colouring, first, colour, column, coarse_});
      Kokkos::deep_copy(Device(), probe_, 0.0);
      launch_on_elements("rarefy::prolong", nodes, Prolong{space_, coarse_, probe_});
      residual_.apply(probe_, response_);
      launch_on_elements("rarefy::restrict", nodes, Restrict{space_, response_, coarse_});
      launch_on_elements("rarefy::probe", domain.elements,
                         StoreColumn{colouring, first, colour, column, coarse_, blocks_});
    }
  }
  for (const int component : conserved_components(residual_.space())) {
    if (first == 0) launch_on_elements("rarefy::hold", 1, Hold{blocks_, space_.index_of_U(0, component)});
  }
  if (!space_.unknowns.moves_along_y) {  // nothing depends on the momentum along y
    for (int k = 0; k < domain.nodes; ++k)
      launch_on_elements("rarefy::hold", domain.elements, Hold{blocks_, space_.index_of_U(k, 2)});
  }
  pass_through_ranks(BlockTridiagonal::Pass::factorise);
}

// Each rank waits for the one before it.
void BandedPreconditioner::pass_through_ranks(BlockTridiagonal::Pass pass) {
  const Ranks& ranks = residual_.space().ranks;
  const int step = pass == BlockTridiagonal::Pass::backwards ? -1 : 1;
  const auto exists = [&](int rank) { return rank >= 0 && rank < ranks.size(); };
  const size_t rows = space_.block_size();
  const size_t columns = pass == BlockTridiagonal::Pass::factorise ? rows : 1;
  BlockTridiagonal kernel{blocks_, coarse_, pass, {}};
  if (exists(ranks.rank() - step)) {
    std::vector<double> start(rows * columns);
    ranks.begin_exchange({{ranks.rank() - step, nullptr, 0, start.data(), start.size()}});
    ranks.end_exchange();
    upload(kernel.start = dense::Matrix(handed_.data(), rows, columns), start);
  }
  launch(kernel);
  if (!exists(ranks.rank() + step)) return;
  const std::vector<double> end = download(kernel.result(step > 0 ? blocks_.extent_int(0) - 1 : 0));
  ranks.begin_exchange({{ranks.rank() + step, end.data(), end.size(), nullptr, 0}});
  ranks.end_exchange();
}

void BandedPreconditioner::apply(const Vector& r, const Vector& z) {
  const Unknowns& unknowns = space_.unknowns;
  Kokkos::deep_copy(Device(), z, 0.0);
  if (unknowns.row > 0) sweep_(r, z);
  residual_.apply(z, response_);
  KokkosBlas::axpby(1.0, r, -1.0, response_);
  launch_on_elements("rarefy::restrict", unknowns.nodes(), Restrict{space_, response_, coarse_});
  pass_through_ranks(BlockTridiagonal::Pass::forwards);
  pass_through_ranks(BlockTridiagonal::Pass::backwards);
  launch_on_elements("rarefy::prolong", unknowns.nodes(), Prolong{space_, coarse_, z});
}

}  // namespace rarefy
