#include "solver/steady/pins.hpp"

#include <KokkosBlas1_axpby.hpp>

#include "solver/space/transfer.hpp"
#include "solver/steady/products.hpp"

namespace rarefy {
namespace {

enum Component : int { mass, momentum_x, momentum_y, energy };

}  // namespace

std::vector<int> conserved_components(const Discretization& space) {
  const Setup& setup = space.setup;
  if (setup.has_boundary(BoundaryType::fixed) || setup.has_boundary(BoundaryType::outflow)) return {};
  std::vector<int> conserved{mass};
  const auto is_diffuse = [&](const FacePoint& point) { return space.walls.evaluate(point, 0).accommodation > 0; };
  if (space.ranks.any(std::any_of(space.boundary.begin(), space.boundary.end(), is_diffuse))) return conserved;
  bool driven = false;
  for (int axis = 0; axis < (setup.gas.tangential ? 2 : 1); ++axis) {
    if (axis < setup.axes() && !setup.is_periodic(axis)) continue;
    if (setup.gas.force.at(axis) == 0) conserved.push_back(momentum_x + axis);
    driven = driven || setup.gas.force.at(axis) != 0;
  }
  if (!driven) conserved.push_back(energy);
  return conserved;
}

Pins::Pins(const Residual& residual, const State& initial) : ranks_(residual.space().ranks) {
  const Discretization& space = residual.space();
  const kernels::Unknowns& unknowns = residual.unknowns();
  const std::array<double, 2>& force = space.setup.gas.force;
  const Vector x = residual.vector("initial");
  residual.pack(initial, x);
  for (const int component : conserved_components(space)) {
    std::vector<double> weights(x.size());
    std::vector<double> ones(x.size());
    for (size_t node = 0; node < space.nodes.size(); ++node) {
      const size_t U = node * unknowns.stride() + unknowns.row;
      ones[U + component] = 1;
      weights[U + component] = space.nodes.weight[node] / space.setup.mesh->volume;
      const double potential = -(force[0] * space.nodes[node].x + force[1] * space.nodes[node].y);
      if (component == energy) weights[U + mass] = potential / (unknowns.speed * unknowns.speed) * weights[U + energy];
    }
    const Vector mean = uploaded("rarefy::mean", weights);
    pins_.push_back({mean, uploaded("rarefy::uniform", ones), dot(ranks_, mean, x)});
  }
}

void Pins::regularise(const Vector& z, const Vector& out) const {
  for (const Pin& pin : pins_) KokkosBlas::axpy(dot(ranks_, pin.mean, z), pin.mean, out);
}

void Pins::restore(const Vector& x) const {
  for (const Pin& pin : pins_) KokkosBlas::axpy(pin.value - dot(ranks_, pin.mean, x), pin.uniform, x);
}

}  // namespace rarefy
