#include "solver/space/discretization.hpp"

#include <map>

#include "grid/nodal_basis.hpp"
#include "kernels/stage/scratch.hpp"
#include "model/errors.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {
namespace {

using kernels::Face;
using kernels::left;
using kernels::right;

kernels::Gas device_gas(const Problem& problem) {
  const GasSettings& gas = problem.gas;
  kernels::Collisions collisions = kernels::Collisions::bgk;
  if (gas.collisions == CollisionModel::es_bgk) collisions = kernels::Collisions::es_bgk;
  if (gas.collisions == CollisionModel::shakhov) collisions = kernels::Collisions::shakhov;
  return {static_cast<double>(gas.velocity_dimensions),
          2.0 / gas.velocity_dimensions,
          problem.reduced_distributions(),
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

kernels::Domain with_knudsen(kernels::Domain domain, const double* at_nodes, const double* at_faces) {
  domain.knudsen = kernels::Span<const double**>(at_nodes, domain.elements, domain.nodes);
  domain.face_knudsen = kernels::Span<const double***>(at_faces, domain.elements, domain.axes * domain.lines, 2);
  return domain;
}

void add_end_face(const kernels::EndFace& face, Face kind, std::vector<kernels::Element>& elements,
                  std::vector<kernels::EndFace>& faces) {
  elements[face.element].kind[face.axis][face.side] = kind;
  elements[face.element].across[face.axis][face.side] = static_cast<int>(faces.size());
  faces.push_back(face);
}

Part own_part(const Problem& problem, const Ranks& ranks) {
  if (ranks.size() > problem.elements()) throw InputError("there are more ranks than elements. Start fewer");
  return ranks.part_of(problem.elements());
}

std::vector<FacePoint> own_boundary(const Problem& problem, const Part& part) {
  std::vector<FacePoint> own;
  for (FacePoint point : boundary_points(problem)) {
    if (!part.holds(point.element)) continue;
    point.element -= part.first;
    own.push_back(point);
  }
  return own;
}

}  // namespace

Discretization::Discretization(Problem given, const Ranks& among)
    : problem(std::move(given)),
      ranks(among),
      part(own_part(problem, ranks)),
      mesh(mesh_nodes(problem, part)),
      boundary(own_boundary(problem, part)),
      grid(problem.velocity),
      layout(problem, grid),
      walls(problem, boundary, ranks) {
  const Scheme& scheme = problem.scheme;
  domain.gas = device_gas(problem);
  domain.velocities = layout.on_device();
  domain.left_share =
      scheme.flux == FluxChoice::central ? 0.5 : static_cast<double>(scheme.flux == FluxChoice::left_right);
  domain.conservative = scheme.robust() && scheme.kinetic();
  set_mesh();
  set_knudsen();
  set_ends();

  const int scratch = scheme.kinetic() ? kernels::Scratch::size(domain, true) : 0;
  const bool simd = !RAREFY_GPU && scheme.kernels == KernelPath::fused;
  // A page apart, so that no thread's prefetches reach into another's scratch.
  const int per_thread = (scratch + 1023) / 512 * 512;
  if (simd) workspace_ = kernels::Array<double**>("rarefy::workspace", kernels::concurrency(), per_thread);
  loops = {simd ? kernels::Form::simd : kernels::Form::team,
           domain.elements,
           domain.order,
           domain.velocities.size,
           scratch,
           workspace_};
  fused_loops = loops;
  fused_loops.scratch_size = kernels::Scratch::size(domain, scheme.variant == 1);
}

Face Discretization::face_kind(int side) const {
  const Scheme& scheme = problem.scheme;
  switch (problem.side(side).type) {
    case BoundaryType::periodic: return Face::interior;
    case BoundaryType::outflow: return Face::outflow;
    case BoundaryType::specular: return Face::mirror;
    case BoundaryType::wall: return scheme.equations == Equations::euler ? Face::mirror : Face::wall;
    default:
      return scheme.equations == Equations::direct || (scheme.robust() && scheme.kinetic()) ? Face::open : Face::fixed;
  }
}

void Discretization::set_mesh() {
  domain.axes = problem.axes();
  domain.elements = part.count;
  domain.order = problem.nodes;
  domain.lines = problem.lines();
  domain.nodes = problem.element_nodes();

  std::vector<kernels::Element> elements(domain.elements);
  for (int e = 0; e < domain.elements; ++e) {
    for (int axis = 0; axis < domain.axes; ++axis) {
      const int position = element_position(problem, part.first + e, axis);
      const std::vector<double>& edges = problem.edges_along(axis);
      elements[e].inverse_width[axis] = 1 / (edges[position + 1] - edges[position]);
      for (const kernels::Side side : {left, right}) {
        elements[e].across[axis][side] = element_across(problem, part.first + e, 2 * axis + side) - part.first;
      }
    }
  }
  std::vector<kernels::EndFace> faces;
  for (const FacePoint& point : boundary) {
    if (point.line > 0) continue;
    const kernels::EndFace face{point.element, point.axis(), static_cast<kernels::Side>(point.side % 2)};
    add_end_face(face, face_kind(point.side), elements, faces);
  }
  share_faces(elements, faces);
  domain.basis = (basis_ = uploaded("rarefy::basis", std::vector{device_basis(problem.nodes)})).data();
  domain.mesh = (elements_ = uploaded("rarefy::elements", elements)).data();
  domain.ends.faces = end_faces_ = uploaded("rarefy::end_faces", faces);
}

void Discretization::share_faces(std::vector<kernels::Element>& elements, std::vector<kernels::EndFace>& faces) {
  // By the other rank, the element on the face's left, and its axis: that is the same order on both sides.
  std::map<std::array<int, 3>, kernels::EndFace> shared;
  for (int e = 0; e < domain.elements; ++e) {
    for (int side = 0; side < problem.sides(); ++side) {
      const kernels::EndFace face{e, side / 2, static_cast<kernels::Side>(side % 2)};
      const int other = part.first + elements[e].across[face.axis][face.side];
      if (elements[e].kind[face.axis][face.side] != Face::interior || part.holds(other)) continue;
      shared[{ranks.owner(other, problem.elements()), face.side == left ? other : part.first + e, face.axis}] = face;
    }
  }
  std::vector<Halo::Neighbour> neighbours;
  for (const auto& [key, face] : shared) {
    if (neighbours.empty() || neighbours.back().rank != key[0]) neighbours.push_back({key[0], 0});
    ++neighbours.back().faces;
    add_end_face(face, Face::shared, elements, faces);
  }
  const int rim = domain.axes == 1 ? 1 : problem.elements_along(0);
  halo = Halo(ranks, std::move(neighbours), rim, domain, problem.scheme.kinetic());
}

void Discretization::set_knudsen() {
  const Function& knudsen = problem.gas.knudsen;
  std::vector<double> at_nodes(mesh.size());
  for (size_t i = 0; i < at_nodes.size(); ++i) at_nodes[i] = value_at(knudsen, mesh[i]);
  std::vector<double> at_faces;
  for_each_face_point(problem, part, [&](const FacePoint& point) {
    // Periodic ends are one face. With two values of eps there, the flux that leaves would not be the one that enters.
    const int axis = point.axis();
    const std::vector<double>& edges = problem.edges_along(axis);
    const auto at = [&](double edge) { return value_at(knudsen, point.at.with(axis, edge)); };
    const double edge = point.at.along(axis);
    const bool joins_ends = problem.is_periodic(axis) && (edge == edges.front() || edge == edges.back());
    at_faces.push_back(joins_ends ? (at(edges.front()) + at(edges.back())) / 2 : at(edge));
  });
  knudsen_ = uploaded("rarefy::knudsen", at_nodes);
  face_knudsen_ = uploaded("rarefy::face_knudsen", at_faces);
  ones_ = uploaded("rarefy::ones", std::vector<double>(std::max(at_nodes.size(), at_faces.size()), 1.0));
  domain = with_knudsen(domain, knudsen_.data(), face_knudsen_.data());
}

void Discretization::set_ends() {
  const size_t points = end_faces_.size() * domain.lines;
  const int row = problem.scheme.kinetic() ? domain.row_size() : 0;
  outside = kernels::Array<double**>("rarefy::outside", boundary.size(), row);
  domain.ends.inflow = inflow_ = kernels::Array<double**>("rarefy::inflow", points, row);
  domain.ends.state = end_state_ = kernels::Array<kernels::Conserved*>("rarefy::end_state", points);
  domain.ends.mean = end_mean_ = kernels::Array<kernels::Conserved*>("rarefy::end_mean", points);
  end_maxwellians_ = kernels::Array<kernels::Maxwellian**>("rarefy::end_maxwellians", points, domain.order);
  domain.ends.maxwellians = end_maxwellians_.data();
  domain.ends.micro_flux = end_micro_flux_ = kernels::Array<kernels::Conserved*>("rarefy::end_micro_flux", points);
  domain.ends.flux = end_flux_ = kernels::Array<kernels::Conserved*>("rarefy::end_flux", points);
}

kernels::Domain Discretization::unscaled_domain() const { return with_knudsen(domain, ones_.data(), ones_.data()); }

}  // namespace rarefy
