#include "mesh/outline.hpp"

#include "base/rotation.hpp"
#include "mesh/chains.hpp"

namespace rarefy {
namespace {

constexpr size_t most_pieces = 200;  // but for those that corners and curves need

std::vector<Chain> between_corners(const Mesh& mesh, const std::vector<ElementSide>& sides) {
  std::vector<Chain> stretches;
  for (const Chain& chain : chains_of(mesh, sides)) {
    for (size_t i = 0; i < chain.size(); ++i) {
      if (i == 0 ||
          angle_between(tangent_along(mesh, chain[i - 1], 0.5), tangent_along(mesh, chain[i], -0.5)) > 10 * one_degree)
        stretches.emplace_back();
      stretches.back().push_back(chain[i]);
    }
  }
  return stretches;
}

void add_straights(const Mesh& mesh, const Chain& stretch, Outline& outline) {
  for (size_t first = 0, end = 0; first < stretch.size(); first = std::max(end, first + 1)) {
    const Point direction = tangent_along(mesh, stretch[first], -0.5);
    end = first;
    while (end < stretch.size() && angle_between(direction, tangent_along(mesh, stretch[end], 0.5)) < 1e-5) ++end;
    if (end - first < std::min<size_t>(2, stretch.size())) continue;
    outline.straights.push_back({place_along(mesh, stretch[first], -0.5), place_along(mesh, stretch[end - 1], 0.5),
                                 mesh.link(stretch[first]).boundary, outline.stretches});
  }
}

}  // namespace

Outline::Outline(const Mesh& mesh) {
  std::vector<ElementSide> sides;  // with the periodic ones
  for (int element = 0; element < mesh.elements(); ++element) {
    for (int side = 0; side < mesh.sides(); ++side) {
      if (mesh.link({element, side}).boundary >= 0) sides.push_back({element, side});
    }
  }
  const size_t merged = 1 + sides.size() / most_pieces;
  for (const Chain& stretch : between_corners(mesh, sides)) {
    add_straights(mesh, stretch, *this);
    Point from = place_along(mesh, stretch.front(), -0.5);
    Point direction = tangent_along(mesh, stretch.front(), -0.5);
    constexpr size_t steps = 4;  // of a side
    for (size_t i = 0, since = 1; i < steps * stretch.size(); ++i, ++since) {
      const ElementSide& side = stretch[i / steps];
      const double along = static_cast<double>(i % steps + 1) / steps - 0.5;
      const bool is_bent = angle_between(direction, tangent_along(mesh, side, along)) > 5 * one_degree;
      if (!is_bent && since < steps * merged && i + 1 < steps * stretch.size()) continue;
      pieces.push_back({from, place_along(mesh, side, along), mesh.link(side).boundary, stretches, pieces.size()});
      from = pieces.back().to;
      direction = tangent_along(mesh, side, along);
      since = 0;
    }
    ++stretches;
  }
}

void Outline::unfold(const Point& from, const Point& to) {
  const Point normal = 1 / magnitude(to - from) * Point{from.y - to.y, to.x - from.x};
  const auto height = [&](const Point& at) { return dot(normal, at - from); };
  const auto image = [&](const Point& at) { return at - 2 * height(at) * normal; };
  std::vector<Piece> whole;
  std::vector<Piece> images;
  for (const Piece& piece : pieces) {
    const double tolerance = 1e-6 * piece.length();
    if (std::min(height(piece.from), height(piece.to)) < -tolerance) return;
    if (std::max(height(piece.from), height(piece.to)) < tolerance) continue;
    whole.push_back(piece);
    images.push_back({image(piece.to), image(piece.from), piece.boundary, piece.stretch, piece.number});
  }
  pieces = whole;
  pieces.insert(pieces.end(), images.begin(), images.end());
  is_unfolded = true;
}

Outline Outline::slice(double offset) const {
  Outline cut = *this;
  for (Piece& piece : cut.pieces) {
    const auto in_plane = [&](const Point& end, const Point& other) -> Point {
      const double own = std::abs(end.y);
      if (own > offset) return {end.x, std::copysign(std::sqrt(own * own - offset * offset), end.y)};
      if (std::abs(other.y) <= offset) return {};
      return {end.x + (other.x - end.x) * (offset - own) / (std::abs(other.y) - own), 0};
    };
    std::tie(piece.from, piece.to) = std::pair(in_plane(piece.from, piece.to), in_plane(piece.to, piece.from));
  }
  return cut;
}

// Between two ends of pieces, the lines all cross the same ones. They enter and leave the gas in turn.
void Outline::trace(const Point& direction, const std::function<void(int, int, double, double)>& chord) const {
  std::vector<std::pair<double, int>> ends;
  for (int i = 0; i < static_cast<int>(pieces.size()); ++i) {
    if (cross(direction, pieces[i].from) == cross(direction, pieces[i].to)) continue;
    ends.emplace_back(cross(direction, pieces[i].from), i);
    ends.emplace_back(cross(direction, pieces[i].to), i);
  }
  std::sort(ends.begin(), ends.end());
  std::vector<int> crossed;
  std::array<std::vector<std::pair<double, int>>, 2> hits;  // where they leave, and where they enter
  for (size_t i = 0; i + 1 < ends.size(); ++i) {
    const auto found = std::find(crossed.begin(), crossed.end(), ends[i].second);
    found == crossed.end() ? crossed.push_back(ends[i].second) : void(crossed.erase(found));
    const double width = ends[i + 1].first - ends[i].first;
    if (!(width > 1e-12 * (ends.back().first - ends.front().first))) continue;
    for (auto& list : hits) list.clear();
    for (const int number : crossed) {
      const Piece& piece = pieces[number];
      const double rise = cross(direction, piece.to - piece.from);
      const double share = (ends[i].first + width / 2 - cross(direction, piece.from)) / rise;
      hits.at(rise < 0 ? 1 : 0).emplace_back(dot(direction, piece.from + share * (piece.to - piece.from)), number);
    }
    for (auto& list : hits) std::sort(list.begin(), list.end());
    for (size_t k = 0; k < std::min(hits[0].size(), hits[1].size()); ++k)
      chord(hits[1][k].second, hits[0][k].second, width, std::max(hits[0][k].first - hits[1][k].first, 0.0));
  }
}

}  // namespace rarefy
