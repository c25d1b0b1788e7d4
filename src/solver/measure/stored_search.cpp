#include "solver/measure/stored_search.hpp"

#include <cstring>

namespace rarefy {

using namespace kernels;

namespace {

// Each holds nothing but doubles.
template <class To, class From>
std::vector<To> same_numbers(const std::vector<From>& values) {
  std::vector<To> result(values.size() * sizeof(From) / sizeof(To));
  if (!result.empty()) std::memcpy(static_cast<void*>(result.data()), values.data(), result.size() * sizeof(To));
  return result;
}

}  // namespace

void store_search(const Discretization& space, const State& state, Snapshot& snapshot) {
  if (state.without_g.size() == 0) return;
  std::vector<StressAndHeat> closure;
  for (const DepartureSums& node : download(state.without_g)) closure.push_back(node.closure);
  snapshot.closure = space.partition.to_runs(same_numbers<double>(closure));
  const std::vector<Conserved> own = download(state.incident);
  std::vector<Conserved> incident(space.conditions.border().size());
  for (size_t i = 0; i < own.size(); ++i) incident[space.conditions.own()[i]] = own[i];
  space.ranks.add_up(incident);
  snapshot.incident = same_numbers<double>(incident);
}

void restore_search(const Discretization& space, const Snapshot& snapshot, State& state) {
  state.without_g = {};
  const std::vector<Conserved> incident = same_numbers<Conserved>(snapshot.incident);
  const size_t nodes = size_t{1} * space.ranks.part_of(space.problem.mesh->elements()).count * space.domain.nodes;
  if (snapshot.closure.size() * sizeof(double) != nodes * sizeof(StressAndHeat) ||
      incident.size() != space.conditions.border().size())
    return;
  std::vector<DepartureSums> sums;
  for (const StressAndHeat& closure : same_numbers<StressAndHeat>(space.partition.from_runs(snapshot.closure)))
    sums.push_back({closure, {}, 0});
  state.without_g = nodal_array<DepartureSums>("without_g", space.domain);
  upload(state.without_g, sums);
  std::vector<Conserved> own;
  for (const int point : space.conditions.own()) own.push_back(incident[point]);
  state.incident = uploaded("rarefy::incident", own);
}

}  // namespace rarefy
