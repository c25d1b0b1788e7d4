#include "solver/measure/stored_search.hpp"

#include <cstring>

namespace rarefy {

using namespace kernels;

namespace {

// These call visit(number) for those that are stored, where the gas moves along so many axes.
template <class Visit>
void each_number(int axes, StressAndHeat& of, const Visit& visit) {
  for (int i = 0; i < triangle(axes); ++i) visit(of.stress.of[i]);
  for (int axis = 0; axis < axes; ++axis) visit(of.heat[axis]);
  visit(of.internal.energy);
  for (int axis = 0; axis < axes; ++axis) visit(of.internal.flux[axis]);
}

template <class Visit>
void each_number(int axes, Conserved& of, const Visit& visit) {
  for (int i = 0; i <= axes; ++i) visit(unknown(of, i));
  visit(of.energy);
}

template <class Value>
std::vector<double> as_numbers(const Discretization& space, std::vector<Value> values) {
  std::vector<double> numbers;
  for (Value& value : values)
    each_number(components_on(space.domain.axes), value, [&](double number) { numbers.push_back(number); });
  return numbers;
}

template <class Value>
std::vector<Value> from_numbers(const Discretization& space, const std::vector<double>& numbers) {
  std::vector<Value> values(numbers.size() / as_numbers(space, std::vector<Value>(1)).size());
  auto next = numbers.begin();
  for (Value& value : values)
    each_number(components_on(space.domain.axes), value, [&](double& number) { number = *next++; });
  return values;
}

}  // namespace

void store_search(const Discretization& space, const State& state, Snapshot& snapshot) {
  if (state.without_g.size() == 0) return;
  std::vector<StressAndHeat> closure;
  for (const DepartureSums& node : download(state.without_g)) closure.push_back(node.closure);
  snapshot.closure = space.partition.to_runs(as_numbers(space, closure));
  const std::vector<Conserved> own = download(state.incident);
  std::vector<Conserved> incident(space.conditions.border().size());
  for (size_t i = 0; i < own.size(); ++i) incident[space.conditions.own()[i]] = own[i];
  space.ranks.add_up(incident);
  snapshot.incident = as_numbers(space, incident);
}

void restore_search(const Discretization& space, const Snapshot& snapshot, State& state) {
  state.without_g = {};
  const std::vector<Conserved> incident = from_numbers<Conserved>(space, snapshot.incident);
  const size_t nodes = size_t{1} * space.ranks.part_of(space.problem.mesh->elements()).count * space.domain.nodes;
  if (from_numbers<StressAndHeat>(space, snapshot.closure).size() != nodes ||
      incident.size() != space.conditions.border().size())
    return;
  std::vector<DepartureSums> sums;
  for (const StressAndHeat& closure : from_numbers<StressAndHeat>(space, space.partition.from_runs(snapshot.closure)))
    sums.push_back({closure, {}, 0});
  state.without_g = nodal_array<DepartureSums>("without_g", space.domain);
  upload(state.without_g, sums);
  std::vector<Conserved> own;
  for (const int point : space.conditions.own()) own.push_back(incident[point]);
  state.incident = uploaded("rarefy::incident", own);
}

}  // namespace rarefy
