#include "mesh/partition.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "base/errors.hpp"
#include "mesh/element_map.hpp"

namespace rarefy {
namespace {

// Recursive coordinate bisection. Each cut is across the axis where it severs the fewest faces.
class Bisection {
 public:
  Bisection(const Mesh& mesh, int ranks, std::vector<int>& owners)
      : mesh_(mesh), ranks_(ranks), owners_(owners), order_(mesh.elements()) {
    std::iota(order_.begin(), order_.end(), 0);
    for (const int element : order_) middles_.push_back(map_at(mesh, element, {}).at);
  }

  void divide(int first_rank, int end_rank) {
    if (end_rank - first_rank == 1) return;
    const int middle_rank = (first_rank + end_rank) / 2;
    std::pair<size_t, int> best{SIZE_MAX, 0};  // the faces, and minus the axis
    for (int axis = 0; axis < mesh_.axes; ++axis)
      best = std::min(best, {cut(first_rank, middle_rank, end_rank, axis), -axis});
    cut(first_rank, middle_rank, end_rank, -best.second);
    divide(first_rank, middle_rank);
    divide(middle_rank, end_rank);
  }

 private:
  std::vector<int>::iterator start_of(int rank) {
    return order_.begin() + std::int64_t{mesh_.elements()} * rank / ranks_;
  }

  // Gives each half to its first rank, and counts the faces between them.
  size_t cut(int first_rank, int middle_rank, int end_rank, int axis) {
    const auto key = [&](int e) { return std::tuple(middles_[e][axis], middles_[e][axis_within(axis, 0)], e); };
    std::nth_element(start_of(first_rank), start_of(middle_rank), start_of(end_rank),
                     [&](int a, int b) { return key(a) < key(b); });
    std::for_each(start_of(first_rank), start_of(middle_rank), [&](int e) { owners_[e] = first_rank; });
    std::for_each(start_of(middle_rank), start_of(end_rank), [&](int e) { owners_[e] = middle_rank; });
    size_t faces = 0;
    std::for_each(start_of(first_rank), start_of(middle_rank), [&](int element) {
      for (int side = 0; side < mesh_.sides(); ++side) {
        const int other = mesh_.link({element, side}).element;
        faces += other >= 0 && owners_[other] == middle_rank ? 1 : 0;
      }
    });
    return faces;
  }

  const Mesh& mesh_;
  int ranks_;
  std::vector<int>& owners_;
  std::vector<int> order_;
  std::vector<Point> middles_;
};

// By the graph of the elements. None, unless each rank gets some.
std::vector<int> split_graph(const Mesh& mesh, const Ranks& ranks) {
  std::vector<std::vector<int>> neighbours(mesh.elements());
  for (int element = 0; element < mesh.elements(); ++element) {
    std::vector<int>& own = neighbours[element];
    for (int side = 0; side < mesh.sides(); ++side) {
      const int other = mesh.link({element, side}).element;
      if (other >= 0 && other != element && std::find(own.begin(), own.end(), other) == own.end()) own.push_back(other);
    }
  }
  std::vector<int> owners = ranks.split(neighbours);
  if (std::set<int>(owners.begin(), owners.end()).size() < static_cast<size_t>(ranks.size())) return {};
  return owners;
}

}  // namespace

Partition::Partition(const Mesh& mesh, const Ranks& ranks)
    : ranks_(ranks), is_in_runs_(mesh.axes == 1 || ranks.size() == 1), places_(mesh.elements(), -1) {
  if (ranks.size() > mesh.elements()) throw InputError("there are more ranks than elements. Start fewer");
  // Straight cuts give a grid rectangles, which a sweep crosses in the fewest stages.
  if (!is_in_runs_ && !mesh.is_grid()) owners_ = split_graph(mesh, ranks);
  if (owners_.empty()) {
    owners_.resize(mesh.elements());
    if (!is_in_runs_) Bisection(mesh, ranks.size(), owners_).divide(0, ranks.size());
  }
  for (int element = 0; element < mesh.elements(); ++element) {
    if (is_in_runs_) owners_[element] = ranks.owner(element, mesh.elements());
    if (owners_[element] == ranks.rank()) own_.push_back(element);
  }
  const auto is_inner = [&](int element) {
    const Link* links = &mesh.link({element, 0});
    return std::all_of(links, links + mesh.sides(),
                       [&](const Link& link) { return link.element < 0 || owners_[link.element] == ranks.rank(); });
  };
  if (!is_in_runs_) std::stable_partition(own_.begin(), own_.end(), is_inner);
  for (size_t place = 0; place < own_.size(); ++place) places_[own_[place]] = static_cast<int>(place);
}

std::vector<double> Partition::to_runs(std::vector<double> rows) const {
  if (is_in_runs_ || rows.empty()) return rows;
  return moved(rows, true);
}

std::vector<double> Partition::from_runs(const std::vector<double>& rows) const {
  return is_in_runs_ || rows.empty() ? rows : moved(rows, false);
}

std::vector<double> Partition::moved(const std::vector<double>& rows, bool to_runs) const {
  // For each other rank, the places of the rows that go to it and come from it, by rising element.
  const int elements = static_cast<int>(owners_.size());
  const Part run = ranks_.part_of(elements);
  std::vector<std::vector<int>> leaving(ranks_.size());
  std::vector<std::vector<int>> arriving(ranks_.size());
  for (int element = 0; element < elements; ++element) {
    if (places_[element] >= 0) leaving[ranks_.owner(element, elements)].push_back(places_[element]);
    if (run.holds(element)) arriving[owners_[element]].push_back(element - run.first);
  }
  if (!to_runs) std::swap(leaving, arriving);

  // In slabs, so that the buffers stay small beside the rows.
  const size_t width = rows.size() / (to_runs ? own_.size() : run.count);
  const size_t slab = (size_t{1} << 17U) / width + 1;
  std::vector<double> result(width * (to_runs ? run.count : own_.size()));
  for (int shift = 0; shift < ranks_.size(); ++shift) {
    const int to = (ranks_.rank() + shift) % ranks_.size();
    const int from = (ranks_.rank() + ranks_.size() - shift) % ranks_.size();
    for (size_t done = 0; done < std::max(leaving[to].size(), arriving[from].size()); done += slab) {
      const auto in_slab = [&](const std::vector<int>& places) {
        return std::min(slab, places.size() - std::min(done, places.size()));
      };
      std::vector<double> out(in_slab(leaving[to]) * width);
      std::vector<double> in(in_slab(arriving[from]) * width);
      for (size_t i = 0; i < in_slab(leaving[to]); ++i)
        std::copy_n(&rows[leaving[to][done + i] * width], width, &out[i * width]);
      if (shift == 0) {
        in = std::move(out);
      } else {
        ranks_.begin_exchange(
            {{to, out.data(), out.size(), nullptr, 0, true}, {from, nullptr, 0, in.data(), in.size(), true}});
        ranks_.end_exchange();
      }
      for (size_t i = 0; i < in_slab(arriving[from]); ++i)
        std::copy_n(&in[i * width], width, &result[arriving[from][done + i] * width]);
    }
  }
  return result;
}

}  // namespace rarefy
