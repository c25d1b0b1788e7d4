#include "solver/steady/correction/hdg_solver.hpp"

#include "algebra/dense.hpp"
#include "solver/runtime/profile.hpp"
#include "solver/steady/problem/outflow_waves.hpp"

namespace rarefy {

using namespace kernels;

void Corrections::add(double factor, const Corrections& other) {
  for (size_t i = 0; i < points.size(); ++i) points[i] = points[i] + factor * other.points[i];
  for (size_t i = 0; i < nodes.size(); ++i) {
    nodes[i].change = nodes[i].change + factor * other.nodes[i].change;
    nodes[i].flux = nodes[i].flux + factor * other.nodes[i].flux;
  }
}

HdgSolver::HdgSolver(const WholeMesh& mesh, const Gas& gas, const Primitive& typical, bool holds_shock,
                     bool tries_floats)
    : mesh_(mesh),
      gas_(gas),
      density_(typical.density),
      speed_(std::sqrt(typical.temperature)),
      holds_shock_(holds_shock) {
  if (!mesh.space.ranks.is_first()) return;
  std::vector<int> numbers(mesh.points.size());
  int count = 0;
  for (int point = 0; point < static_cast<int>(numbers.size()); ++point) {
    const int facing = mesh.points[point].facing;
    numbers[point] = facing >= 0 && facing < point ? numbers[facing] : count++;
  }
  system_.emplace(fluid_unknowns, mesh.elements, mesh.nodes_each, std::move(numbers), tries_floats);
}

void HdgSolver::store(const Conserved* equations, double* values) const {
  const double mass = 1 / (density_ * speed_);
  const double momentum = mass / speed_;
  for (const Conserved* of = equations; of != equations + size_of_element(); ++of) {
    const Conserved own{mass * of->mass, momentum * of->momentum, momentum / speed_ * of->energy};
    for (int i = 0; i < fluid_unknowns; ++i) *values++ = unknown(own, i);
  }
}

Change HdgSolver::change_from(const double* values) const {
  Change own{};
  for (int i = 0; i < fluid_unknowns; ++i) unknown(own, i) = values[i];
  return {own.log_density, speed_ * own.u, speed_ * speed_ * own.temperature};
}

double HdgSolver::mass_of(const Corrections& corrections) const {
  double mass = 0;
  for (size_t i = 0; i < state_.size(); ++i)
    mass += mesh_.nodes[i].weight * state_[i].w.density * corrections.nodes[i].change.log_density;
  return mass;
}

// A column is the element's response to one unknown.
void HdgSolver::fill(int element, double* matrix) const {
  const HdgElement linearised(mesh_, gas_, state_, element);
  std::vector<Change> unknowns(size_of_element());
  std::vector<Conserved> equations(unknowns.size());
  for (Change& change : unknowns) {
    for (int i = 0; i < fluid_unknowns; ++i, matrix += fluid_unknowns * unknowns.size()) {
      std::array<double, fluid_unknowns> unit{};
      unit.at(i) = 1;
      change = change_from(unit.data());
      linearised.apply(unknowns.data(), nullptr, equations.data());
      store(equations.data(), matrix);
    }
    change = {};
  }
}

bool HdgSolver::linearise(std::vector<FluidNode> state) {
  static const std::string name = "rarefy::fluid_factors";
  const Region region(name);
  [[maybe_unused]] const FlushToZero flush;
  state_ = std::move(state);
  const bool fails = system_ && !system_->factorise([&](int element, double* matrix) { fill(element, matrix); });
  if (system_ && holds_shock_ && !fails)
    shock_move_ = solve_here(std::vector<Conserved>(state_.size(), {0, {}, density_ * speed_ * speed_}), {});
  if (system_ && !fails) respond_to_couplings();
  return !mesh_.space.ranks.any(fails);
}

std::vector<double> HdgSolver::shared_parts(const Corrections& corrections) const {
  double largest = 1e-300;
  for (size_t i = 0; i < state_.size(); ++i)
    largest = std::max(largest, relative_size(corrections.nodes[i].change, state_[i].w));
  const double step = 1e-5 / largest;
  const auto lines = [&](double share) {
    return coupled_lines(mesh_,
                         [&](int node) { return changed(state_[node].w, corrections.nodes[node].change, share); });
  };
  const std::vector<LineOfU> above = lines(step);
  const std::vector<LineOfU> below = lines(-step);
  std::vector<double> parts;
  for (const auto& coupling : mesh_.space.conditions.couplings())
    parts.push_back((coupling->shared_part(above) - coupling->shared_part(below)) / (2 * step));
  return parts;
}

void HdgSolver::respond_to_couplings() {
  responses_.clear();
  coupling_matrix_.clear();
  for (const auto& coupling : mesh_.space.conditions.couplings()) {
    std::vector<Conserved> entering(mesh_.points.size());
    for (const int i : coupling->points()) {
      const int point = mesh_.point_of(mesh_.border[i]);
      const LineOfGas line(mesh_, point, [&](int node) { return state_[node].w; });
      const Primitive& w = line.behind[0];
      const double step = 1e-5 * w.density * w.temperature;
      entering[point] = 0.5 / step * (wave_flux(mesh_, i, line, step) - wave_flux(mesh_, i, line, -step));
    }
    const std::vector<double> column =
        shared_parts(responses_.emplace_back(solve_here(std::vector<Conserved>(state_.size()), entering)));
    for (size_t row = 0; row < column.size(); ++row)
      coupling_matrix_.push_back((row + 1 == responses_.size() ? 1 : 0) - column[row]);
  }
}

Corrections HdgSolver::solve(const std::vector<Conserved>& divergence, const std::vector<Conserved>& entering,
                             double mass) const {
  static const std::string name = "rarefy::fluid_correction";
  const Region region(name);
  [[maybe_unused]] const FlushToZero flush;
  Corrections corrections = system_ ? solve_here(divergence, entering) : Corrections(mesh_);
  if (!responses_.empty()) {
    const std::vector<double> parts = solve_dense(coupling_matrix_, shared_parts(corrections));
    for (size_t i = 0; i < parts.size(); ++i) corrections.add(parts[i], responses_[i]);
  }
  if (shock_move_) corrections.add((mass - mass_of(corrections)) / mass_of(*shock_move_), *shock_move_);
  mesh_.space.ranks.add_up(corrections.nodes);
  if (!mesh_.space.problem.scheme.kinetic()) mesh_.space.ranks.add_up(corrections.points);
  return corrections;
}

Corrections HdgSolver::solve_here(const std::vector<Conserved>& divergence,
                                  const std::vector<Conserved>& entering) const {
  const size_t nodes = mesh_.nodes_each;
  const size_t points = mesh_.points_each;
  const size_t width = fluid_unknowns * (nodes + points);
  std::vector<double> values(mesh_.elements * width);
  std::vector<Change> offsets(mesh_.points.size());
  std::vector<Change> unknowns(nodes + points);
  std::vector<Conserved> right(nodes + points);
  for (int e = 0; e < mesh_.elements; ++e) {
    std::fill(right.begin(), right.end(), Conserved{});
    const auto has_more = [](const Conserved& flux) { return flux.mass != 0 || flux.energy != 0; };
    if (!entering.empty() && std::any_of(&entering[e * points], &entering[e * points] + points, has_more)) {
      const HdgElement linearised(mesh_, gas_, state_, e);
      for (size_t p = 0; p < points; ++p)
        offsets[e * points + p] = linearised.offset_for(static_cast<int>(p), entering[e * points + p]);
      linearised.apply(unknowns.data(), &offsets[e * points], right.data());
    }
    for (size_t i = 0; i < right.size(); ++i)
      right[i] = -1 * (i < nodes ? right[i] + divergence[e * nodes + i] : right[i]);
    store(right.data(), &values[e * width]);
  }
  system_->solve(values.data());

  Corrections corrections(mesh_);
  for (int e = 0; e < mesh_.elements; ++e) {
    for (size_t i = 0; i < unknowns.size(); ++i) unknowns[i] = change_from(&values[e * width + fluid_unknowns * i]);
    for (size_t p = 0; p < points; ++p)
      corrections.points[e * points + p] = unknowns[nodes + p] = unknowns[nodes + p] + offsets[e * points + p];
    const ViscousResponse response(mesh_, gas_, &state_[e * nodes], e, unknowns.data(), &unknowns[nodes]);
    for (size_t k = 0; k < nodes; ++k) corrections.nodes[e * nodes + k] = {unknowns[k], response.at(k)};
  }
  return corrections;
}

}  // namespace rarefy
