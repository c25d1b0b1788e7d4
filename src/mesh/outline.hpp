// The border of a plane mesh as a few hundred straight pieces at most, and the straight lines across it.
#pragma once

#include <functional>

#include "base/vectors.hpp"
#include "mesh/mesh.hpp"

namespace rarefy {

struct Outline {
  struct Piece {
    Point from, to;  // with the gas on its left
    int boundary;
    int stretch;    // it shares this with the pieces that continue it, up to a corner or another boundary
    size_t number;  // an image has that of its original

    [[nodiscard]] double length() const { return magnitude(to - from); }
  };
  // A run of pieces in one line.
  struct Straight {
    Point from, to;
    int boundary, stretch;
  };

  explicit Outline(const Mesh& mesh);

  std::vector<Piece> pieces;  // in their order along the border
  int stretches = 0;
  bool is_unfolded = false;

  // Those of two or more sides of elements, or from corner to corner.
  std::vector<Straight> straights;

  // Adds the image in a line, and takes away the pieces on that. Does nothing if the gas lies on both sides.
  void unfold(const Point& from, const Point& to);

  // Of the body that it sweeps about the x axis, in a plane at this distance from that. A piece that the plane misses
  // shrinks to a point.
  [[nodiscard]] Outline slice(double offset) const;

  // Calls chord(first piece, last piece, width, length) for each band of parallel lines through the gas.
  void trace(const Point& direction, const std::function<void(int, int, double, double)>& chord) const;
};

}  // namespace rarefy
