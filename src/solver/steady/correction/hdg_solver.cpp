#include "solver/steady/correction/hdg_solver.hpp"

#include "algebra/dense.hpp"
#include "kernels/fluid/outflow_wave.hpp"

namespace rarefy {

using namespace kernels;

HdgSolver::HdgSolver(const LocalMesh& local, const Gas& gas, const Primitive& typical, bool holds_shock,
                     const LinearAccuracy& accuracy)
    : local_(local),
      typical_(typical),
      state_(local.at_nodes<FluidNode>("fluid_state")),
      system_(HdgSystem::make(local, gas, typical, state_, accuracy)) {
  if (holds_shock) shock_move_ = Corrections::on(local);
  while (responses_.size() < local.space.conditions.couplings().size()) responses_.push_back(Corrections::on(local));
  if (!holds_shock && responses_.empty()) return;
  at_nodes_ = local.at_nodes<Conserved>("fluid_work");
  at_points_ = local.at_points<Conserved>("fluid_work");
}

double HdgSolver::mass_of(const Corrections& corrections) const {
  const FluidMesh mesh = local_.mesh;
  const List<FluidNode> state = state_;
  const auto add = KOKKOS_LAMBDA(int i, Tally& mass) {
    mass.sums[0] += mesh.nodes[i].weight * state(i).w.density * corrections.nodes(i).change.log_density;
  };
  return local_.tally("rarefy::correction_mass", mesh.node_count(), add).sums[0];
}

bool HdgSolver::linearise(const List<FluidNode>& state) {
  copy_view(state_, state);
  if (!system_->linearise()) return false;
  if (shock_move_) {
    upload(at_nodes_, std::vector<Conserved>(at_nodes_.size(), {0, {}, typical_.density * typical_.temperature}));
    clear_view(at_points_);
    system_->solve(at_nodes_, at_points_, *shock_move_);
  }
  respond_to_couplings();
  return true;
}

std::vector<double> HdgSolver::shared_parts(const Corrections& corrections) const {
  const FluidMesh mesh = local_.mesh;
  const List<FluidNode> state = state_;
  const List<Conserved> U = at_nodes_;
  const Tally sizes = local_.tally(
      "rarefy::largest_correction", mesh.node_count(), KOKKOS_LAMBDA(int i, Tally& tally) {
        tally.consider(relative_size(corrections.nodes(i).change, state(i).w), i);
      });
  const double step = 1e-5 / std::max(sizes.most, 1e-300);
  const auto& couplings = local_.space.conditions.couplings();
  std::vector<double> parts(couplings.size());
  for (const double share : {step, -step}) {
    launch_on_elements(
        "rarefy::changed_gas", mesh.node_count(),
        KOKKOS_LAMBDA(int i) { U(i) = mesh.gas.conserved(changed(state(i).w, corrections.nodes(i).change, share)); });
    const OutflowCoupling::Lines lines = local_.border_lines(U);
    for (size_t i = 0; i < parts.size(); ++i) parts[i] += couplings[i]->shared_part(lines) / (2 * share);
  }
  return parts;
}

void HdgSolver::respond_to_couplings() {
  const FluidMesh mesh = local_.mesh;
  const List<FluidNode> state = state_;
  const List<Conserved> entering = at_points_;
  const Conditions& conditions = local_.space.conditions;
  coupling_matrix_.clear();
  for (size_t number = 0; number < responses_.size(); ++number) {
    const int boundary = conditions.border()[conditions.couplings()[number]->points().front()].boundary;
    clear_view(at_nodes_);
    clear_view(entering);
    launch_on_elements(
        "rarefy::unit_wave", mesh.border_count, KOKKOS_LAMBDA(int i) {
          const FluidMesh::Border& at = mesh.border[i];
          if (!at.is_coupled || at.boundary != boundary) return;
          const LineOfGas line(mesh, at.point, [&](int node) { return state(node).w; });
          const double step = 1e-5 * line.behind[0].density * line.behind[0].temperature;
          entering(at.point) = 0.5 / step * (wave_flux(mesh, i, line, step) - wave_flux(mesh, i, line, -step));
        });
    system_->solve(at_nodes_, entering, responses_[number]);
    const std::vector<double> column = shared_parts(responses_[number]);
    for (size_t row = 0; row < column.size(); ++row) coupling_matrix_.push_back((row == number ? 1 : 0) - column[row]);
  }
}

void HdgSolver::solve(const List<Conserved>& divergence, const List<Conserved>& entering, double mass,
                      const Corrections& corrections) {
  system_->solve(divergence, entering, corrections);
  if (!responses_.empty()) {
    const std::vector<double> parts = solve_dense(coupling_matrix_, shared_parts(corrections));
    for (size_t i = 0; i < parts.size(); ++i) corrections.add(parts[i], responses_[i]);
  }
  if (shock_move_) corrections.add((mass - mass_of(corrections)) / mass_of(*shock_move_), *shock_move_);
}

}  // namespace rarefy
