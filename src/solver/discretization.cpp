#include "solver/discretization.hpp"

#include <fmt/format.h>

#include "grid/nodal_basis.hpp"
#include "kernels/core/scratch.hpp"
#include "model/errors.hpp"
#include "solver/transfer.hpp"

namespace rarefy {
namespace {

using kernels::Face;
using kernels::left;
using kernels::right;

kernels::Gas device_gas(const GasSettings& gas) {
  kernels::Collisions collisions = kernels::Collisions::bgk;
  if (gas.collisions == CollisionModel::es_bgk) collisions = kernels::Collisions::es_bgk;
  if (gas.collisions == CollisionModel::shakhov) collisions = kernels::Collisions::shakhov;
  return {static_cast<double>(gas.velocity_dimensions),
          2.0 / gas.velocity_dimensions,
          gas.reduced_distributions(),
          collisions,
          gas.prandtl,
          gas.viscosity_exponent.has_value(),
          gas.viscosity_exponent.value_or(0),
          gas.force[0],
          gas.force[1]};
}

kernels::Basis device_basis(int nodes) {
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
  return basis;
}

Face face_kind(BoundaryType type, const Scheme& scheme) {
  switch (type) {
    case BoundaryType::periodic: return Face::interior;
    case BoundaryType::outflow: return Face::outflow;
    case BoundaryType::specular: return Face::mirror;
    case BoundaryType::wall: return scheme.equations == Equations::euler ? Face::mirror : Face::wall;
    default:
      return scheme.equations == Equations::direct || (scheme.robust() && scheme.kinetic()) ? Face::open : Face::fixed;
  }
}

int padded(int count) {
  return (count + kernels::velocity_padding - 1) / kernels::velocity_padding * kernels::velocity_padding;
}

}  // namespace

Discretization::Discretization(Problem given)
    : problem(std::move(given)), mesh(mesh_nodes(problem.edges, problem.nodes)), grid(problem.velocity) {
  const Scheme& scheme = problem.scheme;
  domain.gas = device_gas(problem.gas);
  domain.left_share =
      scheme.flux == FluxChoice::central ? 0.5 : static_cast<double>(scheme.flux == FluxChoice::left_right);
  domain.conservative = scheme.robust() && scheme.kinetic();
  set_mesh();
  set_velocities();
  set_ends();

  const int scratch = kernels::Scratch::size(domain, true);
  const bool simd = !RAREFY_GPU && scheme.kernels == KernelPath::fused;
  // A page apart, so that no thread's prefetches reach into another's scratch.
  const int per_thread = (scratch + 1023) / 512 * 512;
  if (simd) workspace_ = kernels::Array<double**>("rarefy::workspace", kernels::concurrency(), per_thread);
  loops = {simd ? kernels::Form::simd : kernels::Form::team,
           domain.elements,
           domain.nodes,
           domain.velocities.size,
           scratch,
           workspace_};
  fused_loops = loops;
  fused_loops.scratch_size = kernels::Scratch::size(domain, scheme.variant == 1);
}

void Discretization::set_mesh() {
  const std::vector<double>& edges = problem.edges;
  std::vector<double> inverse_width(problem.elements());
  for (size_t e = 0; e < inverse_width.size(); ++e) inverse_width[e] = 1 / (edges[e + 1] - edges[e]);
  std::vector<double> at_nodes(mesh.x.size());
  std::vector<double> at_faces(edges.size());
  std::transform(mesh.x.begin(), mesh.x.end(), at_nodes.begin(), problem.gas.knudsen);
  std::transform(edges.begin(), edges.end(), at_faces.begin(), problem.gas.knudsen);
  // Periodic ends are one face. With two values of eps there, the flux that leaves would not be the one that enters.
  if (problem.boundary[left].type == BoundaryType::periodic) {
    at_faces.front() = at_faces.back() = (at_faces.front() + at_faces.back()) / 2;
  }

  basis_ = uploaded("rarefy::basis", std::vector{device_basis(problem.nodes)});
  inverse_width_ = uploaded("rarefy::inverse_width", inverse_width);
  knudsen_ = uploaded("rarefy::knudsen", at_nodes);
  face_knudsen_ = uploaded("rarefy::face_knudsen", at_faces);
  ones_ = uploaded("rarefy::ones", std::vector<double>(at_nodes.size() + 1, 1.0));
  domain.elements = problem.elements();
  domain.nodes = problem.nodes;
  domain.basis = basis_.data();
  domain.inverse_width = inverse_width_;
  domain.knudsen = kernels::Span<const double**>(knudsen_.data(), domain.elements, domain.nodes);
  domain.face_knudsen = face_knudsen_;
}

void Discretization::set_velocities() {
  kernels::Velocities& device = domain.velocities;
  const int points = device.points = problem.velocity.points;
  device.positive = padded(points / 2);
  device.first = device.positive - points / 2;
  const int size = device.size = device.positive + padded(points - points / 2);
  device.reach = grid.v[points - 2];
  if (problem.velocity.rule == VelocityRule::midpoint) {
    device.spacing = grid.weight[0];
    device.inverse_spacing = 1 / device.spacing;
    device.origin = grid.v[0] - device.first * device.spacing;
    device.narrowest[0] = device.spacing / 2;
  } else {
    device.narrowest[0] = grid.v[points / 2 + 1] / 2;
    device.narrowest[1] = M_PI * std::sqrt(problem.velocity.max) / points;
  }

  std::vector<double> v(size);
  std::vector<double> weights(4UL * size);
  for (int j = 0; j < points; ++j) {
    v[device.first + j] = grid.v[j];
    for (int p = 0; p < 4; ++p) weights[p * size + device.first + j] = grid.weight[j] * std::pow(grid.v[j], p);
  }
  device.v = (v_ = uploaded("rarefy::v", v)).data();
  device.weights = (weights_ = uploaded("rarefy::v_weights", weights)).data();

  if (problem.gas.force[0] == 0 || !problem.scheme.kinetic()) return;
  const std::vector<double> matrix = velocity_derivative(problem.velocity, problem.gas.force[0]);
  std::vector<double> derivative(static_cast<size_t>(size) * size);
  for (size_t column = 0; column < static_cast<size_t>(points); ++column) {
    std::copy_n(&matrix[column * points], points, &derivative[(device.first + column) * size + device.first]);
  }
  device.derivative = (derivative_ = uploaded("rarefy::v_derivative", derivative)).data();
}

void Discretization::set_ends() {
  outside = kernels::Array<double**>("rarefy::outside", 2, domain.row_size());
  domain.ends.inflow = inflow_ = kernels::Array<double**>("rarefy::inflow", 2, domain.row_size());
  domain.ends.flux = end_flux_ = kernels::Array<kernels::Conserved*>("rarefy::end_flux", 2);
  for (const kernels::Side side : {left, right}) {
    domain.ends.kind[side] = face_kind(problem.boundary[side].type, problem.scheme);
  }
}

kernels::Domain Discretization::unscaled_domain() const {
  kernels::Domain unscaled = domain;
  unscaled.knudsen = kernels::Span<const double**>(ones_.data(), domain.elements, domain.nodes);
  unscaled.face_knudsen = ones_;
  return unscaled;
}

kernels::Wall Discretization::wall(kernels::Side side, double time) const {
  if (domain.ends.kind[side] != Face::wall) return {};
  const Boundary& boundary = problem.boundary[side];
  const kernels::Wall wall{boundary.temperature(time), boundary.velocity_y(time), boundary.accommodation(time)};
  if (wall.temperature > 0 && std::isfinite(wall.temperature + wall.velocity_y) && wall.accommodation >= 0 &&
      wall.accommodation <= 1) {
    return wall;
  }
  throw SolutionError(fmt::format(
      "at t = {:.6g}, boundary.{} has temperature {:.6g}, velocity_y {:.6g} and accommodation {:.6g}. Mend its "
      "formulas: the temperature must stay positive, and the accommodation within 0 to 1",
      time, side == left ? "left" : "right", wall.temperature / problem.gas.gas_constant.value_or(1), wall.velocity_y,
      wall.accommodation));
}

}  // namespace rarefy
