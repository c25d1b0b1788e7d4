// The part of Monitor that brings a rank's state to the host.
#include "solver/measure/monitor.hpp"
#include "solver/space/transfer.hpp"
#include "solver/space/turned_closure.hpp"

namespace rarefy {

using namespace kernels;

namespace {

std::vector<double> as_rows(const std::vector<Conserved>& U, int components) {
  std::vector<double> rows;
  for (const Conserved& at_node : U) {
    for (int i = 0; i + 1 < components; ++i) rows.push_back(unknown(at_node, i));
    rows.push_back(at_node.energy);
  }
  return rows;
}

}  // namespace

// Without their factor eps.
std::vector<StressAndHeat> Monitor::stress_and_heat(double time) {
  if (space_.problem.scheme.kinetic()) {
    measure();
    return download(fluxes_);
  }
  launch_boundary_and_viscous_fluxes(space_, state_, time);
  const std::vector<Conserved> flux = download(state_.micro_flux.along);
  const std::vector<double> around = download(state_.micro_flux.around);
  const std::vector<Maxwellian> M = download(state_.maxwellians);
  std::vector<StressAndHeat> result(M.size());
  for (size_t i = 0; i < M.size(); ++i) {
    Flux own;
    for (int axis = 0; axis < space_.domain.axes; ++axis) own[axis] = flux[axis * M.size() + i];
    result[i] = viscous_stress_and_heat(M[i].u, own);
    if (!space_.domain.gas.is_polyatomic()) continue;
    // What the bulk viscosity adds to the pressure, the internal energy lacks.
    result[i].internal.energy = -0.5 * (result[i].stress.trace() + (3 - space_.domain.axes) * around[i]);
  }
  return result;
}

std::vector<NodalField> Monitor::nodal_fields(const std::vector<Conserved>& U, double time) {
  const GasSettings& gas = space_.problem.gas;
  const int axes = space_.domain.axes;
  const int moving = space_.problem.components() - 2;  // the axes along which the gas moves
  std::vector<StressAndHeat> flux = stress_and_heat(time);
  for (StressAndHeat& at_node : flux) at_node = turned_closure(space_.problem.mesh->as_drawn, at_node);
  const MeshNodes nodes = NodalMesh(*space_.drawn_mesh, space_.problem.nodes).nodes_of(space_.partition.own());
  const std::vector<double> knudsen = download(space_.domain.knudsen);
  const auto w = [&](size_t i) { return space_.domain.gas.primitive(U[i]); };

  std::vector<NodalField> fields;
  const auto add = [&](const std::string& name, const char* units, const std::function<double(size_t)>& value) {
    fields.push_back({name, gas.gas_constant ? units : "", std::vector<double>(U.size())});
    for (size_t i = 0; i < U.size(); ++i) fields.back().values[i] = value(i);
  };
  for (int axis = 0; axis < axes; ++axis) add({axis_names[axis]}, "m", [&](size_t i) { return nodes[i][axis]; });
  add("weight", space_.domain.resolved() == 3 ? "m3" : (axes > 1 ? "m2" : "m"),
      [&](size_t i) { return nodes.weight[i]; });
  add("knudsen", "Pa s (m2 s-2)^-omega", [&](size_t i) { return knudsen[i]; });
  add("density", "kg m-3", [&](size_t i) { return U[i].mass; });
  for (int axis = 0; axis < moving; ++axis)
    add(std::string("velocity_") + axis_names[axis], "m s-1", [&](size_t i) { return w(i).u[axis]; });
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
  for (int axis = 0; axis < (gas.collisions == CollisionModel::shakhov ? moving : axes); ++axis)
    add(std::string("heat_flux_") + axis_names[axis], "W m-2",
        [&](size_t i) { return knudsen[i] * flux[i].heat[axis]; });
  for (int axis = 0; axis < axes; ++axis) {
    for (int other = axis; other < moving; ++other) {
      add(std::string("stress_") + axis_names[axis] + axis_names[other], "Pa",
          [&](size_t i) { return knudsen[i] * flux[i].stress(axis, other); });
    }
  }
  add("mach", "1", [&](size_t i) { return magnitude(w(i).u) / space_.domain.gas.sound_speed(w(i)); });
  if (gas.gas_constant)
    add("number_density", "m-3", [&](size_t i) { return U[i].mass * *gas.gas_constant / boltzmann; });
  return fields;
}

Snapshot Monitor::snapshot(const Progress& progress, bool with_distribution) {
  const Problem& problem = space_.problem;
  const Partition& partition = space_.partition;
  std::vector<Conserved> U = download(state_.U);
  Snapshot snapshot;
  if (!problem.mesh->as_drawn.is_none())
    snapshot.turned_conserved = partition.to_runs(as_rows(U, problem.components()));
  for (Conserved& at_node : U) at_node.momentum = problem.mesh->as_drawn(at_node.momentum);
  snapshot.progress = progress;
  snapshot.elements = space_.ranks.part_of(problem.mesh->elements()).count;
  snapshot.nodes = space_.domain.nodes;
  snapshot.components = problem.components();
  snapshot.mesh = space_.drawn_mesh;
  snapshot.fields = nodal_fields(U, progress.time);
  for (NodalField& field : snapshot.fields) field.values = partition.to_runs(std::move(field.values));
  snapshot.conserved = partition.to_runs(as_rows(U, problem.components()));
  if (!state_.g.exists() || !with_distribution) return snapshot;

  const VelocityGrid& grid = space_.grid;
  const VelocityLayout& layout = space_.layout;
  for (int entry = 0; entry < layout.entries(); ++entry) {
    snapshot.reduced.push_back(space_.domain.gas.kind(layout.place(entry)));
    const auto [x, y, z, weight] = layout.velocity_of(grid, entry);
    const Point v = problem.mesh->as_drawn(Point{x, y, z});
    snapshot.v.push_back(v.x);
    snapshot.v_weight.push_back(problem.axes() == 1 ? grid.weight[layout.point_along(0, entry)] : weight);
    if (problem.axes() > 1) snapshot.v_y.push_back(v.y);
    if (space_.domain.resolved() == 3) snapshot.v_z.push_back(v.z);
  }
  snapshot.g = download_distribution(layout, deviation());
  if (problem.scheme.equations == Equations::direct) snapshot.f = download_distribution(layout, state_.g);
  return snapshot;
}

}  // namespace rarefy
