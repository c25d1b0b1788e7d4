#include "solver/steady/problem/steady_problem.hpp"

#include "solver/space/transfer.hpp"

namespace rarefy {

using namespace kernels;

namespace {

double squared_distance(const Primitive& a, const Primitive& b) {
  const double temperature = std::max(a.temperature, b.temperature);
  return std::pow((b.density - a.density) / std::max(a.density, b.density), 2) +
         std::pow((b.temperature - a.temperature) / temperature, 2) + dot(b.u - a.u, b.u - a.u) / temperature;
}

}  // namespace

std::vector<Conserved> SteadyProblem::moments_in(const State& state) const { return mesh.gathered(download(state.U)); }

SteadyProblem::SteadyProblem(const Discretization& of, const State& initial_state)
    : space(of),
      gas(of.domain.gas),
      mesh(of),
      initial(moments_in(initial_state)),
      knudsen(mesh.gathered(download(of.domain.knudsen))),
      totals(mesh, initial) {
  const Mesh& shape = *space.problem.mesh;
  Conserved mean{};
  for (size_t i = 0; i < initial.size(); ++i) mean = mean + mesh.nodes[i].weight / shape.volume * initial[i];
  typical = gas.primitive(mean);
  if (shape.is_axisymmetric) typical.u.y = 0;  // all around the axis
  width = space.problem.mesh->hydraulic_width;
}

double SteadyProblem::least_knudsen() const {
  double time = HUGE_VAL;
  for (size_t i = 0; i < initial.size(); ++i) time = std::min(time, relaxation_time(i, gas.primitive(initial[i])));
  return time / crossing_time();
}

double SteadyProblem::slenderness() const { return std::max(space.problem.mesh->greatest_length(), width) / width; }

// In a dense gas, viscosity is all that resists an error in the fluxes. Along a slender domain, they add up.
double SteadyProblem::round_off() const {
  const double free_path = relaxation_time(0, typical) * std::sqrt(typical.temperature);
  return 1e-15 * (30 + 1e-3 * std::pow(slenderness(), 2) + (is_viscous() ? std::min(width / free_path, 1e8) : 1e3));
}

// On a line they cost nothing, and the move of a held shock is too nearly free for them.
bool SteadyProblem::tries_float_factors() const {
  return space.problem.scheme.has_single_g() && space.domain.axes > 1 && !totals.holds_shock();
}

double SteadyProblem::pseudo_time_rate(size_t node, const Primitive& w, double crossings) const {
  const Mesh& shape = *space.problem.mesh;
  const double length = shape.greatest_length();
  const double sound = std::sqrt(w.temperature);
  const double diffusion =
      std::clamp(relaxation_time(node, w) * sound, 1e-9 * width, width) * sound / (length * length);
  const WholeMesh::Node& at = mesh.nodes[node];
  const double per_size =
      shape.axes == 1 ? at.inverse_jacobian : std::sqrt(at.inverse_jacobian * shape.girth_at(at.at));
  // Factors in floats would lose a smaller share in their round-off.
  const double share = tries_float_factors() ? 0.05 : 1e-4;
  return (is_viscous() ? share * diffusion : 1e-3 * sound / length) + crossings * (sound + magnitude(w.u)) * per_size;
}

double SteadyProblem::distance(const std::vector<Conserved>& from, const std::vector<Conserved>& to) const {
  double sum = 0;
  for (size_t i = 0; i < from.size(); ++i) sum += squared_distance(gas.primitive(from[i]), gas.primitive(to[i]));
  return std::sqrt(sum / static_cast<double>(from.size()));
}

int SteadyProblem::farthest_node(const std::vector<Conserved>& from, const std::vector<Conserved>& to) const {
  std::pair<double, int> farthest{0, 0};
  for (int i = 0; i < static_cast<int>(from.size()); ++i)
    farthest = std::max(farthest, {squared_distance(gas.primitive(from[i]), gas.primitive(to[i])), i});
  return farthest.second;
}

}  // namespace rarefy
