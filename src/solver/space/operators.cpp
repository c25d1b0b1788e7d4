#include "solver/space/operators.hpp"

#include <algorithm>

#include "mesh/nodal_basis.hpp"

namespace rarefy {

using kernels::left;
using kernels::right;

namespace {

// Weights that are rounded one by one no longer add up, and a constant g would then drift at each step. These keep
// their sum exactly, as multiples of one power of 2.
void round_together(const double* values, int count, float* rounded) {
  const double* largest =
      std::max_element(values, values + count, [](double a, double b) { return std::abs(a) < std::abs(b); });
  const double quantum = std::exp2(std::floor(std::log2(std::abs(*largest) + 1e-30)) - 22);
  double sum = 0;
  double given = 0;
  for (int i = 0; i < count; ++i) {
    sum += values[i];
    rounded[i] = static_cast<float>(quantum * std::round(sum / quantum) - given);
    given += rounded[i];
  }
}

kernels::BasisOf<float> in_floats(const kernels::Basis& basis, int order) {
  kernels::BasisOf<float> result{};
  round_together(basis.position, order, result.position);
  round_together(basis.weight, order, result.weight);
  for (const kernels::Side side : {left, right}) round_together(basis.trace[side], order, result.trace[side]);
  for (int k = 0; k < order; ++k) {
    std::vector<double> row{basis.lift[left][k], basis.lift[right][k]};
    row.insert(row.end(), basis.volume[k], basis.volume[k] + order);
    std::vector<float> rounded(row.size());
    round_together(row.data(), order + 2, rounded.data());
    result.lift[left][k] = rounded[0];
    result.lift[right][k] = rounded[1];
    std::copy(rounded.begin() + 2, rounded.end(), result.volume[k]);
  }
  result.first_alone[0] = 1;
  return result;
}

// Of h d(eps g)/dx over the eps of the face that g enters by. The last column is for the trace there.
void add_upwind_matrix(const kernels::Basis& basis, int order, const double* at_nodes, int stride,
                       const double* at_faces, kernels::Side entry, std::vector<double>& matrices) {
  const kernels::Side exit = opposite(entry);
  for (int k = 0; k < order; ++k) {
    for (int m = 0; m < order; ++m) {
      matrices.push_back(basis.volume[k][m] * (at_nodes[m * stride] / at_faces[entry]) +
                         basis.lift[exit][k] * basis.trace[exit][m] * (at_faces[exit] / at_faces[entry]));
    }
    matrices.push_back(basis.lift[entry][k]);
  }
}

}  // namespace

kernels::Basis nodal_operators(int nodes) {
  const NodalBasis lagrange(nodes);
  kernels::Basis basis{};
  for (int k = 0; k < nodes; ++k) {
    const double weight = lagrange.weights()[k];
    basis.position[k] = lagrange.points()[k];
    basis.weight[k] = weight;
    for (const kernels::Side side : {left, right}) {
      const double normal = side == left ? -1 : 1;
      basis.trace[side][k] = lagrange.value(k, normal / 2);
      basis.lift[side][k] = normal * basis.trace[side][k] / weight;
    }
    for (int m = 0; m < nodes; ++m) basis.volume[k][m] = -lagrange.weights()[m] * lagrange.slope(k, m) / weight;
  }
  basis.first_alone[0] = 1;
  return basis;
}

void set_operators(const std::vector<double>& at_nodes, const std::vector<double>& at_faces, bool with_floats,
                   kernels::Domain& domain, Tables& tables) {
  const auto is_first = [&](double knudsen) { return knudsen == at_nodes.front(); };
  domain.has_one_knudsen = std::all_of(at_nodes.begin(), at_nodes.end(), is_first) &&
                           std::all_of(at_faces.begin(), at_faces.end(), is_first);
  const int order = domain.order;
  const kernels::Basis basis = nodal_operators(order);
  const size_t of_element = size_t{1} * domain.axes * domain.lines;
  const size_t lines = domain.has_one_knudsen || domain.geometry.nodes != nullptr ? 1 : domain.elements * of_element;
  std::vector<double> upwind;
  for (size_t i = 0; i < lines; ++i) {
    const int number = static_cast<int>(i % of_element);
    const kernels::Line line = domain.any_line(0, number / domain.lines, number % domain.lines);
    for (const kernels::Side entry : {left, right}) {
      add_upwind_matrix(basis, order, &at_nodes[i / of_element * domain.nodes + line.first], line.stride,
                        &at_faces[2 * i], entry, upwind);
    }
  }
  domain.basis = tables.keep("basis", std::vector{basis});
  domain.operators.doubles = {domain.basis, tables.keep("upwind", upwind)};
  if (!with_floats) return;
  std::vector<float> rounded(upwind.size());
  for (size_t row = 0; row < upwind.size(); row += order + 1) round_together(&upwind[row], order + 1, &rounded[row]);
  domain.operators.floats = {tables.keep("basis", std::vector{in_floats(basis, order)}),
                             tables.keep("upwind", rounded)};
}

}  // namespace rarefy
