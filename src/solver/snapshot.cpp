// The part of Monitor that brings a whole state to the host.
#include "solver/monitor.hpp"
#include "solver/transfer.hpp"

namespace rarefy {

using namespace kernels;

// Without their factor eps.
std::vector<StressAndHeat> Monitor::stress_and_heat(double time) {
  if (space_.problem.scheme.kinetic()) {
    measure();
    return download(fluxes_);
  }
  launch_end_and_viscous_fluxes(space_, state_, time);
  const std::vector<Conserved> flux = download(state_.micro_flux);
  const std::vector<Maxwellian> M = download(state_.maxwellians);
  std::vector<StressAndHeat> result(flux.size());
  for (size_t i = 0; i < flux.size(); ++i) {
    result[i] = {flux[i].x, flux[i].y, flux[i].energy - M[i].ux * flux[i].x - M[i].uy * flux[i].y, 0};
  }
  return result;
}

std::vector<NodalField> Monitor::nodal_fields(const std::vector<Conserved>& U, double time) {
  const GasSettings& gas = space_.problem.gas;
  const std::vector<StressAndHeat> flux = stress_and_heat(time);
  const std::vector<double> knudsen = download(space_.domain.knudsen);
  const auto w = [&](size_t i) { return space_.domain.gas.primitive(U[i]); };

  std::vector<NodalField> fields;
  const auto add = [&](const char* name, const char* units, const auto& value) {
    fields.push_back({name, gas.gas_constant ? units : "", std::vector<double>(U.size())});
    for (size_t i = 0; i < U.size(); ++i) fields.back().values[i] = value(i);
  };
  add("x", "m", [&](size_t i) { return space_.mesh.x[i]; });
  add("weight", "m", [&](size_t i) { return space_.mesh.weight[i]; });
  add("knudsen", "Pa s (m2 s-2)^-omega", [&](size_t i) { return knudsen[i]; });
  add("density", "kg m-3", [&](size_t i) { return U[i].mass; });
  add("velocity_x", "m s-1", [&](size_t i) { return w(i).ux; });
  if (gas.tangential) add("velocity_y", "m s-1", [&](size_t i) { return w(i).uy; });
  add("temperature", "K", [&](size_t i) { return w(i).temperature / gas.gas_constant.value_or(1); });
  add("pressure", "Pa", [&](size_t i) { return U[i].mass * w(i).temperature; });
  add("heat_flux_x", "W m-2", [&](size_t i) { return knudsen[i] * flux[i].heat_x; });
  if (gas.reduced_distributions() > tangential_energy) {
    add("heat_flux_y", "W m-2", [&](size_t i) { return knudsen[i] * flux[i].heat_y; });
  }
  add("stress_xx", "Pa", [&](size_t i) { return knudsen[i] * flux[i].xx; });
  if (gas.tangential) add("stress_xy", "Pa", [&](size_t i) { return knudsen[i] * flux[i].xy; });
  return fields;
}

Snapshot Monitor::snapshot(const Progress& progress, bool with_distribution) {
  const Problem& problem = space_.problem;
  const std::vector<Conserved> U = download(state_.U);
  Snapshot snapshot;
  snapshot.progress = progress;
  snapshot.elements = problem.elements();
  snapshot.nodes = problem.nodes;
  snapshot.components = problem.components();
  snapshot.edges = problem.edges;
  snapshot.fields = nodal_fields(U, progress.time);
  for (const Conserved& at_node : U) {
    snapshot.conserved.insert(snapshot.conserved.end(), {at_node.mass, at_node.x});
    if (problem.gas.tangential) snapshot.conserved.push_back(at_node.y);
    snapshot.conserved.push_back(at_node.energy);
  }
  if (!problem.scheme.kinetic() || !with_distribution) return snapshot;

  const VelocityGrid& grid = space_.grid;
  for (int r = 0; r < problem.gas.reduced_distributions(); ++r) {
    snapshot.v.insert(snapshot.v.end(), grid.v.begin(), grid.v.end());
    snapshot.v_weight.insert(snapshot.v_weight.end(), grid.weight.begin(), grid.weight.end());
    snapshot.reduced.insert(snapshot.reduced.end(), grid.v.size(), r);
  }
  snapshot.g = download_distribution(space_.domain, deviation());
  if (problem.scheme.equations == Equations::direct) snapshot.f = download_distribution(space_.domain, state_.g);
  return snapshot;
}

}  // namespace rarefy
