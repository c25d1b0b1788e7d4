// What a gas near equilibrium sends through a point of a face.
//
// A sweep extrapolates f to the face, and so a sum of the nodes' Maxwellians. Where the temperature varies, such sums
// from two sides cannot agree, even in a gas at rest. That drives a false flow, which does not fall with the free path,
// as conduction does. So in an element many free paths wide, the flux is balanced: made that of one Maxwellian, at the
// extrapolated pressure, velocity and temperature.
#pragma once

#include "solver/steady/problem/iterate.hpp"
#include "solver/steady/problem/whole_mesh.hpp"

namespace rarefy {

// Of the molecules that fly along the normal.
kernels::Conserved half_flux(const kernels::Gas& gas, const kernels::Primitive& w, const Point& normal);

// What a mirror, a wall or an opening sends into the gas, when this flux of this gas hits it. Others send nothing here.
kernels::Conserved returned_flux(const WholeMesh& mesh, int point, const kernels::Condition& condition,
                                 const kernels::Primitive& gas, const kernels::Conserved& leaving);

// The Navier-Stokes equations give the whole flux out through a wall, by their conditions of slip and jump.
[[nodiscard]] bool slips(const WholeMesh& mesh, int point);
kernels::Conserved slip_outflow(const WholeMesh& mesh, int point, const kernels::Condition& wall,
                                const kernels::Primitive& gas);

// The gas at the nodes behind a point, nearest first.
class LineOfGas {
 public:
  template <class AtNode>
  LineOfGas(const WholeMesh& mesh, int point, const AtNode& at_node) : mesh_(mesh), point_(point) {
    for (int depth = 0; depth < mesh.nodal.order(); ++depth) behind[depth] = at_node(mesh.node_behind(point, depth));
  }

  std::array<kernels::Primitive, kernels::max_nodes> behind{};

  [[nodiscard]] LineOfGas with(int depth, const kernels::Primitive& w) const {
    LineOfGas changed = *this;
    changed.behind[depth] = w;
    return changed;
  }
  // It is kept near the nearest node's.
  [[nodiscard]] kernels::Primitive trace() const;
  [[nodiscard]] kernels::Primitive swept_trace() const;  // as a sweep has it, from the sum of the Maxwellians
  [[nodiscard]] kernels::Conserved mean() const;
  // The half flux that leaves through the point, with this share of the balancing.
  [[nodiscard]] kernels::Conserved leaving(double share) const;
  // That share, by the time between collisions: 0 in an element up to 10 free paths wide, and then soon 1.
  [[nodiscard]] double balanced_share(double time) const;
  // At a boundary: the share that it returns of the heat which the leaving molecules conduct.
  [[nodiscard]] double insulation(double time) const;

 private:
  const WholeMesh& mesh_;
  int point_;
};

struct WellBalancing {
  std::vector<kernels::Conserved> outflow;     // (point)
  std::vector<kernels::Conserved> divergence;  // (node): of that
};

// `times` (node) are those between collisions.
WellBalancing balance_fluxes(const WholeMesh& mesh, const Iterate& of, const std::vector<double>& times);

// The part of that which an opening sends in. Molecules that carry heat along it carry momentum out through it, as they
// do to a wall. The gas outside would bring as much back, and a plain Maxwellian does not. Where the opening is
// insulated, it returns their heat too.
kernels::Conserved returned_with_heat(const WholeMesh& mesh, int border, const Iterate& of,
                                      const std::vector<double>& times);

}  // namespace rarefy
