#include "refine/choose_splits.hpp"

#include <algorithm>
#include <map>
#include <queue>

#include "mesh/element_map.hpp"
#include "mesh/sheets.hpp"

namespace rarefy {
namespace {

constexpr double least_growth = 0.2;   // since a solve costs as much for less
constexpr double finest_share = 1e-8;  // of the mesh's size, that an element may be wide

struct Candidate {
  enum class Kind { row, layer, corner } kind;
  int number;
  std::vector<int> entries{};  // (element, axis) that it refines
  double elements = 0;         // that it adds
};

// A layer or a corner only takes what its elements have beyond their neighbours further in.
class Candidates {
 public:
  Candidates(const Mesh& mesh, std::vector<double> shares)
      : mesh_(mesh), corners_(corners_of(mesh)), shares_(std::move(shares)) {
    std::map<std::pair<Candidate::Kind, int>, Candidate> found;
    const auto add = [&](Candidate::Kind kind, int number, int entry) {
      Candidate& candidate = found.try_emplace({kind, number}, Candidate{kind, number}).first->second;
      candidate.entries.push_back(entry);
      ++candidate.elements;
    };
    const Sheets rows(mesh);
    for (int entry = 0; entry < static_cast<int>(rows.of.size()); ++entry)
      add(Candidate::Kind::row, rows.of[entry], entry);
    for (const ElementSide& side : mesh.border) {
      if (mesh.link({side.element, side.side ^ 1}).element >= 0 || mesh.is_grid())
        add(Candidate::Kind::layer, mesh.link(side).boundary, side.element * mesh.axes + side.side / 2);
    }
    for (int corner = 0; corner < static_cast<int>(corners_.size()); ++corner) {
      for (const int element : corners_[corner].elements) {
        for (const int axis : {0, 1}) add(Candidate::Kind::corner, corner, 2 * element + axis);
      }
    }
    for (const auto& entry : found) {
      if (has_room(entry.second)) all_.push_back(entry.second);
    }
  }

  [[nodiscard]] const std::vector<Candidate>& all() const { return all_; }

  [[nodiscard]] double gain(const Candidate& of) const {
    double sum = 0;
    for (const int entry : of.entries) sum += part(of, entry) * shares_[entry];
    return sum;
  }

  void take(const Candidate& of, Splits& splits) {
    for (const int entry : of.entries) shares_[entry] *= 1 - part(of, entry);
    if (of.kind == Candidate::Kind::row) splits.rows.push_back(of.number);
    if (of.kind == Candidate::Kind::layer) splits.layers.push_back(of.number);
    if (of.kind == Candidate::Kind::corner) splits.corners.push_back(corners_[of.number].at);
  }

 private:
  // Of an entry's share, what the candidate removes.
  [[nodiscard]] double part(const Candidate& of, int entry) const {
    if (of.kind == Candidate::Kind::row) return 0.8;
    double further_in = 0;
    const int element = entry / mesh_.axes;
    for (int side = 0; side < mesh_.sides(); ++side) {
      const Link& link = mesh_.link({element, side});
      if (link.element < 0 || (of.kind == Candidate::Kind::layer && side / 2 != entry % mesh_.axes)) continue;
      const int neighbour =
          link.element * mesh_.axes + (side / 2 == entry % mesh_.axes ? link.side / 2 : 1 - link.side / 2);
      if (of.kind == Candidate::Kind::layer || std::count(of.entries.begin(), of.entries.end(), neighbour) == 0)
        further_in = std::max(further_in, given_[neighbour]);
    }
    const double most = of.kind == Candidate::Kind::layer ? 0.95 : 0.5;
    return given_[entry] > further_in ? most * (1 - further_in / given_[entry]) : 0;
  }

  [[nodiscard]] bool has_room(const Candidate& of) const {
    const double finest = finest_share * (magnitude(mesh_.low) + magnitude(mesh_.high));
    return std::all_of(of.entries.begin(), of.entries.end(), [&](int entry) {
      return magnitude(map_at(mesh_, entry / mesh_.axes, {}).tangent.at(entry % mesh_.axes)) > finest;
    });
  }

  const Mesh& mesh_;
  std::vector<Corner> corners_;
  std::vector<double> shares_;
  std::vector<double> given_ = shares_;
  std::vector<Candidate> all_;
};

}  // namespace

// A gain only falls as others are taken, so the queue is brought up to date at its top alone. Those of equal worth are
// taken together, so that a symmetric mesh stays so.
Choice choose_splits(const Mesh& mesh, std::vector<double> shares, double enough, double most_growth) {
  Candidates candidates(mesh, std::move(shares));
  const auto worth = [&](int i) { return candidates.gain(candidates.all()[i]) / candidates.all()[i].elements; };
  std::priority_queue<std::pair<double, int>> queue;
  for (int i = 0; i < static_cast<int>(candidates.all().size()); ++i) queue.emplace(worth(i), i);
  Choice choice;
  for (double last = HUGE_VAL; !queue.empty() && queue.top().first > 0;) {
    const auto [known, i] = queue.top();
    queue.pop();
    if (const double now = worth(i); now < known) {
      queue.emplace(now, i);
      continue;
    }
    const Candidate& best = candidates.all()[i];
    const double growth = best.elements / mesh.elements();
    if (known < 0.99 * last) {
      if (choice.covered >= enough && choice.growth >= least_growth) break;
      if (choice.growth + growth > most_growth) continue;
    }
    last = known;
    choice.covered += candidates.gain(best);
    choice.growth += growth;
    candidates.take(best, choice.splits);
  }
  return choice;
}

}  // namespace rarefy
