#include "solver/steady/sweep/sweep_order.hpp"

#include <numeric>
#include <tuple>

namespace rarefy {
namespace {

// (element, side): in the middle of each.
std::vector<Point> side_normals(const NodalMesh& nodal) {
  std::vector<Point> normals;
  for (int element = 0; element < nodal.mesh().elements(); ++element) {
    for (int side = 0; side < nodal.mesh().sides(); ++side)
      normals.push_back(nodal.face_point({element, side}, nodal.lines() / 2).normal);
  }
  return normals;
}

// Kahn's topological sort. It ignores periodic faces, and enters a loop of elements at the one furthest upwind.
std::vector<int> downwind(const Mesh& mesh, const std::vector<Point>& normals, const std::vector<Point>& middles,
                          const Point& direction) {
  const auto each_downwind = [&](int element, const auto& body) {
    for (int side = 0; side < mesh.sides(); ++side) {
      const Link& link = mesh.link({element, side});
      if (link.element < 0 || link.boundary >= 0) continue;
      if (dot(direction, normals[element * mesh.sides() + side]) > 1e-9) body(link.element);
    }
  };
  std::vector<int> waits_for(mesh.elements());
  for (int element = 0; element < mesh.elements(); ++element)
    each_downwind(element, [&](int next) { ++waits_for[next]; });
  std::vector<int> order;
  for (int element = 0; element < mesh.elements(); ++element) {
    if (waits_for[element] == 0) order.push_back(element);
  }
  std::vector<int> by_place;
  for (int done = 0, next_place = 0; done < mesh.elements(); ++done) {
    if (done == static_cast<int>(order.size())) {
      if (by_place.empty()) {
        by_place.resize(mesh.elements());
        std::iota(by_place.begin(), by_place.end(), 0);
        std::stable_sort(by_place.begin(), by_place.end(),
                         [&](int a, int b) { return dot(direction, middles[a]) < dot(direction, middles[b]); });
      }
      while (waits_for[by_place[next_place]] <= 0) ++next_place;
      waits_for[order.emplace_back(by_place[next_place])] = 0;
    }
    each_downwind(order[done], [&](int next) {
      if (--waits_for[next] == 0) order.push_back(next);
    });
  }
  return order;
}

using Moment = std::pair<int, int>;  // a stage, and a wavefront in it

// The earliest that keep the order between all neighbours. A velocity that crosses a face against that order then
// always reads the last sweep's f. About an axis, each also comes `after` (element) the ray before it.
std::vector<Moment> moments(const Discretization& space, const std::vector<int>& order,
                            const std::vector<Moment>& after) {
  const Mesh& mesh = *space.problem.mesh;
  const Partition& partition = space.partition;
  std::vector<Moment> when(order.size(), {-1, 0});
  for (const int element : order) {
    Moment earliest = after.empty() ? Moment{0, 0} : Moment{after[element].first, after[element].second + 1};
    for (int side = 0; side < mesh.sides(); ++side) {
      const int other = mesh.link({element, side}).element;
      if (other < 0 || when[other].first < 0) continue;
      const auto [stage, front] = when[other];
      const bool is_remote = partition.owner(other) != partition.owner(element);
      earliest = std::max(earliest, is_remote ? Moment{stage + 1, 0} : Moment{stage, front + 1});
    }
    when[element] = earliest;
  }
  return when;
}

}  // namespace

SweepOrder::SweepOrder(const Discretization& space, const kernels::Velocities& flight) {
  const std::vector<int>& own = space.partition.own();
  const std::vector<Point> normals = side_normals(space.problem.nodal());
  const std::vector<Point> middles = NodalMesh(*space.problem.mesh, 1).all_nodes().at;
  std::vector<std::tuple<Moment, int, int>> timed;
  groups = velocity_groups(space, flight, normals);
  const kernels::Domain& domain = space.domain;
  std::vector<std::vector<Moment>> of_last_ray(domain.is_axisymmetric ? groups.size() / domain.velocities.rays.count
                                                                      : 1);
  for (size_t i = 0; i < groups.size(); ++i) {
    std::vector<Moment>& before = of_last_ray[i % of_last_ray.size()];
    const std::vector<Moment> when =
        moments(space, downwind(*space.problem.mesh, normals, middles, groups[i].flight.mean), before);
    if (domain.is_axisymmetric) before = when;
    stages.resize(std::max<size_t>(stages.size(), std::max_element(when.begin(), when.end())->first + 1));
    for (size_t place = 0; place < own.size(); ++place) timed.emplace_back(when[own[place]], place, i);
  }
  std::sort(timed.begin(), timed.end());
  Moment last{-1, 0};
  for (const auto& [moment, element, group] : timed) {
    std::vector<Part>& fronts = stages[moment.first];
    if (std::exchange(last, moment) != moment) fronts.push_back({static_cast<int>(tasks.size()), 0});
    ++fronts.back().count;
    tasks.push_back({element, group});
  }
}

}  // namespace rarefy
