#include "solver/steady/block_ilu.hpp"

#include "kernels/steady/incomplete_lu.hpp"
#include "solver/steady/pins.hpp"

namespace rarefy {
namespace {

using namespace kernels;

// Moves U between a vector and the rows of its element's block.
struct Reorder {
  Unknowns unknowns;
  Vector vector;
  Span<double**> values;
  bool to_vector;

  KOKKOS_FUNCTION void operator()(int node) const {
    const int nodes = unknowns.domain.nodes;
    for (int c = 0; c < components; ++c) {
      double& in_vector = unknowns.at(vector, node)[c];
      double& in_block = values(node / nodes, unknowns.elimination_order(node % nodes, c));
      to_vector ? in_vector = in_block : in_block = in_vector;
    }
  }
};

// One column of the blocks, for the elements of one colour along both axes.
struct Probe {
  IncompleteLu matrix;
  Colouring along_x, along_y;
  int first, colour_x, colour_y, column;
  Span<double**> values;
  bool is_response;  // else the values are to be set

  KOKKOS_FUNCTION bool is_probed(int element) const {
    return along_x((first + element) % along_x.elements) == colour_x &&
           along_y((first + element) / along_x.elements) == colour_y;
  }
  KOKKOS_FUNCTION void operator()(int element) const {
    const int size = values.extent_int(1);
    if (!is_response) {
      for (int i = 0; i < size; ++i) values(element, i) = i == column && is_probed(element) ? 1 : 0;
      return;
    }
    const auto store = [&](int other, int band) {
      for (int i = 0; i < size && is_probed(other); ++i) matrix.blocks(element, band, column, i) = values(element, i);
    };
    store(element, IncompleteLu::own);
    matrix.each_neighbour(element, left, store);
    matrix.each_neighbour(element, right, store);
  }
};

// Adds 1 to the diagonal entries of a range of rows.
struct HoldRows {
  Span<double****> blocks;
  int begin, end;

  KOKKOS_FUNCTION void operator()(int element) const {
    for (int i = begin; i < end; ++i) blocks(element, IncompleteLu::own, i, i) += 1;
  }
};

}  // namespace

BlockIlu::BlockIlu(Residual& residual)
    : residual_(residual),
      values_("rarefy::ilu_values", residual.space().domain.elements,
              in_whole_packs(components * residual.space().domain.nodes)),
      workspace_("rarefy::ilu_workspace", RAREFY_GPU ? 0 : concurrency(), 512),
      blocks_("rarefy::ilu_blocks", values_.extent(0), IncompleteLu::bands, values_.extent(1), values_.extent(1)),
      probe_(residual.vector("probe")),
      response_(residual.vector("response")) {}

void BlockIlu::factorise() {
  const Unknowns& unknowns = residual_.unknowns();
  const Setup& setup = residual_.space().setup;
  const auto [first, elements] = residual_.space().run();
  const int size = components * unknowns.domain.nodes;
  IncompleteLu matrix{blocks_, first_diagonal(residual_.space())};
  const Colouring along_x = colouring_along(setup, 0);
  const Colouring along_y = colouring_along(setup, 1);
  Kokkos::deep_copy(Device(), blocks_, 0.0);
  for (int colour = 0; colour < along_x.count() * along_y.count(); ++colour) {
    for (int column = 0; column < size; ++column) {
      Probe probe{matrix, along_x, along_y, first, colour % along_x.count(), colour / along_x.count(),
                  column, values_, false};
      launch_on_elements("rarefy::probe", elements, probe);
      launch_on_elements("rarefy::reorder", unknowns.nodes(), Reorder{unknowns, probe_, values_, true});
      residual_.apply(probe_, response_);
      launch_on_elements("rarefy::reorder", unknowns.nodes(), Reorder{unknowns, response_, values_, false});
      probe.is_response = true;
      launch_on_elements("rarefy::probe", elements, probe);
    }
  }
  launch_on_elements("rarefy::hold", elements, HoldRows{blocks_, size, blocks_.extent_int(2)});  // the padding
  // On a single row of elements the factors are exact, and so as singular as the matrix.
  for (const int component : conserved_components(residual_.space())) {
    const int row = unknowns.elimination_order(0, component);
    if (first == 0) launch_on_elements("rarefy::hold", 1, HoldRows{blocks_, row, row + 1});
  }
  for (Diagonal& diagonal = matrix.diagonal; diagonal.number < diagonal.count(); ++diagonal.number) {
    launch_league("rarefy::ilu_factorise", {diagonal.length(), dense::team_size, 1}, FactoriseDiagonal{matrix});
  }
}

void BlockIlu::apply(const Vector& r, const Vector& z) {
  static const std::string label = "rarefy::ilu_solve";
  const Unknowns& unknowns = residual_.unknowns();
  const int size = values_.extent_int(1);
  launch_on_elements("rarefy::reorder", unknowns.nodes(), Reorder{unknowns, r, values_, false});
  Diagonal diagonal = first_diagonal(residual_.space());
  for (const Side from : {left, right}) {
    for (int step = 0; step < diagonal.count(); ++step) {
      diagonal.number = from == left ? step : diagonal.count() - 1 - step;
      const Launch loops{residual_.space().loops.form, diagonal.length(), 1, size, size, workspace_};
      launch_on_lanes(label, loops, SolveDiagonal{{blocks_, diagonal}, from, values_});
    }
  }
  launch_on_elements("rarefy::reorder", unknowns.nodes(), Reorder{unknowns, z, values_, true});
}

}  // namespace rarefy
