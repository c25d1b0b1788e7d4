// The part of Monitor that brings a rank's state to the host.
#include "solver/measure/monitor.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {

using namespace kernels;

namespace {

std::vector<double> as_rows(const std::vector<Conserved>& U, bool is_tangential) {
  std::vector<double> rows;
  for (const Conserved& at_node : U) {
    rows.insert(rows.end(), {at_node.mass, at_node.x});
    if (is_tangential) rows.push_back(at_node.y);
    rows.push_back(at_node.energy);
  }
  return rows;
}

// A tensor turns once for each of its indices.
void turn_closure(const Rotation& turn, StressAndHeat& of) {
  turn.apply(of.heat_x, of.heat_y);
  double yx = of.xy;
  turn.apply(of.xx, yx);
  turn.apply(of.xy, of.yy);
  turn.apply(of.xx, of.xy);
  turn.apply(yx, of.yy);
}

}  // namespace

// Without their factor eps.
std::vector<StressAndHeat> Monitor::stress_and_heat(double time) {
  if (space_.problem.scheme.kinetic()) {
    measure();
    return download(fluxes_);
  }
  launch_boundary_and_viscous_fluxes(space_, state_, time);
  const std::vector<Conserved> flux = download(state_.micro_flux);
  const std::vector<Maxwellian> M = download(state_.maxwellians);
  std::vector<StressAndHeat> result(M.size());
  for (size_t i = 0; i < M.size(); ++i) {
    const Conserved along_y = space_.domain.axes > 1 ? flux[M.size() + i] : Conserved{};
    result[i] = viscous_stress_and_heat(M[i].ux, M[i].uy, flux[i], along_y);
    if (!space_.domain.gas.is_polyatomic()) continue;
    // What the bulk viscosity adds to the pressure, the internal energy lacks.
    const double zz = flux[space_.domain.axes * M.size() + i].y;
    result[i].internal.energy = -0.5 * (flux[i].x + (space_.domain.axes > 1 ? along_y.y : zz) + zz);
  }
  return result;
}

std::vector<NodalField> Monitor::nodal_fields(const std::vector<Conserved>& U, double time) {
  const GasSettings& gas = space_.problem.gas;
  const bool plane = space_.domain.axes > 1;
  std::vector<StressAndHeat> flux = stress_and_heat(time);
  for (StressAndHeat& at_node : flux) turn_closure(space_.problem.mesh->as_drawn, at_node);
  const MeshNodes nodes = NodalMesh(*space_.drawn_mesh, space_.problem.nodes).nodes_of(space_.partition.own());
  const std::vector<double> knudsen = download(space_.domain.knudsen);
  const auto w = [&](size_t i) { return space_.domain.gas.primitive(U[i]); };

  std::vector<NodalField> fields;
  const auto add = [&](const char* name, const char* units, const auto& value) {
    fields.push_back({name, gas.gas_constant ? units : "", std::vector<double>(U.size())});
    for (size_t i = 0; i < U.size(); ++i) fields.back().values[i] = value(i);
  };
  add("x", "m", [&](size_t i) { return nodes.x[i]; });
  if (plane) add("y", "m", [&](size_t i) { return nodes.y[i]; });
  add("weight", space_.domain.is_axisymmetric ? "m3" : (plane ? "m2" : "m"), [&](size_t i) { return nodes.weight[i]; });
  add("knudsen", "Pa s (m2 s-2)^-omega", [&](size_t i) { return knudsen[i]; });
  add("density", "kg m-3", [&](size_t i) { return U[i].mass; });
  add("velocity_x", "m s-1", [&](size_t i) { return w(i).ux; });
  if (gas.tangential) add("velocity_y", "m s-1", [&](size_t i) { return w(i).uy; });
  add("temperature", "K", [&](size_t i) { return w(i).temperature / gas.gas_constant.value_or(1); });
  if (gas.is_polyatomic()) {
    const auto of_share = [&](double dof) {
      return [&, dof](size_t i) {
        return (w(i).temperature + 2 * knudsen[i] * flux[i].internal.energy / (dof * U[i].mass)) /
               gas.gas_constant.value_or(1);
      };
    };
    add("translational_temperature", "K", of_share(-3));
    add("rotational_temperature", "K", of_share(gas.internal_dof));
  }
  add("pressure", "Pa", [&](size_t i) { return U[i].mass * w(i).temperature; });
  add("heat_flux_x", "W m-2", [&](size_t i) { return knudsen[i] * flux[i].heat_x; });
  if (plane || (gas.tangential && gas.collisions == CollisionModel::shakhov)) {
    add("heat_flux_y", "W m-2", [&](size_t i) { return knudsen[i] * flux[i].heat_y; });
  }
  add("stress_xx", "Pa", [&](size_t i) { return knudsen[i] * flux[i].xx; });
  if (gas.tangential) add("stress_xy", "Pa", [&](size_t i) { return knudsen[i] * flux[i].xy; });
  if (plane) add("stress_yy", "Pa", [&](size_t i) { return knudsen[i] * flux[i].yy; });
  add("mach", "1", [&](size_t i) { return magnitude({w(i).ux, w(i).uy}) / space_.domain.gas.sound_speed(w(i)); });
  if (gas.gas_constant)
    add("number_density", "m-3", [&](size_t i) { return U[i].mass * *gas.gas_constant / boltzmann; });
  return fields;
}

Snapshot Monitor::snapshot(const Progress& progress, bool with_distribution) {
  const Problem& problem = space_.problem;
  const Partition& partition = space_.partition;
  std::vector<Conserved> U = download(state_.U);
  Snapshot snapshot;
  if (!problem.mesh->as_drawn.is_none()) snapshot.turned_conserved = partition.to_runs(as_rows(U, true));
  for (Conserved& at_node : U) problem.mesh->as_drawn.apply(at_node.x, at_node.y);
  snapshot.progress = progress;
  snapshot.elements = space_.domain.elements;
  snapshot.nodes = space_.domain.nodes;
  snapshot.components = problem.components();
  snapshot.mesh = space_.drawn_mesh;
  snapshot.fields = nodal_fields(U, progress.time);
  for (NodalField& field : snapshot.fields) field.values = partition.to_runs(std::move(field.values));
  snapshot.conserved = partition.to_runs(as_rows(U, problem.gas.tangential));
  if (!problem.scheme.kinetic() || !with_distribution) return snapshot;

  const VelocityGrid& grid = space_.grid;
  const VelocityLayout& layout = space_.layout;
  for (int entry = 0; entry < layout.entries(); ++entry) {
    snapshot.reduced.push_back(space_.domain.gas.kind(layout.place(entry)));
    VelocityGrid::Velocity v = layout.velocity_of(grid, entry);
    problem.mesh->as_drawn.apply(v.x, v.y);
    snapshot.v.push_back(v.x);
    snapshot.v_weight.push_back(problem.axes() == 1 ? grid.weight[layout.point_along(0, entry)] : v.weight);
    if (problem.axes() > 1) snapshot.v_y.push_back(v.y);
    if (snapshot.mesh->is_axisymmetric) snapshot.v_z.push_back(v.z);
  }
  snapshot.g = partition.to_runs(download_distribution(layout, deviation()));
  if (problem.scheme.equations == Equations::direct)
    snapshot.f = partition.to_runs(download_distribution(layout, state_.g));
  return snapshot;
}

}  // namespace rarefy
