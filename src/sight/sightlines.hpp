// What a velocity grid's directions must get right in a rarefied gas, found by tracing rays across the outline:
//  - along each long wall, the mean square length of flight. The flow through a channel goes by that;
//  - the flux of free molecules that reaches each boundary, and each small part of one that lies in a beam.
// Each of these is an integral over the direction, which is folded into a quarter turn from the grid's x.
#pragma once

#include "base/rotation.hpp"
#include "mesh/outline.hpp"

namespace rarefy {

// Of a piece of the outline: it sends in `emitted`, and the share `returned` of what hits it, evenly in all directions.
struct Glow {
  double emitted, returned;
};

struct Scene {
  Outline outline;
  std::vector<Glow> glows;  // by the pieces' numbers
  Rotation grid;            // from its axes to the outline's
  bool is_axisymmetric;
  double longest_free_path, least_free_path;
};

class Sightlines {
 public:
  // Each integral's error, as a share of what it may have.
  using Errors = std::vector<double>;

  explicit Sightlines(const Scene& scene);

  [[nodiscard]] bool has_demands() const { return integrals_ > 0; }
  [[nodiscard]] bool has_beam() const { return has_beam_; }
  // The directions of the long straight walls.
  [[nodiscard]] const std::vector<double>& wall_angles() const { return wall_angles_; }

  // Of a rule for the directions between two angles.
  [[nodiscard]] Errors errors(double from, double to, const std::vector<double>& angles,
                              const std::vector<double>& weights) const;

 private:
  using Row = std::vector<double>;  // (integral)

  void tabulate(const std::function<Row(double)>& row_at);
  // sums += weight times the integrands at an angle, or times their integrals up to it.
  void add(double angle, double weight, bool is_integrated, Row& sums) const;

  size_t integrals_ = 0;
  bool has_beam_ = false;
  std::vector<double> wall_angles_;
  std::vector<double> angles_;
  std::vector<Row> rows_, integrated_;  // (angle), each over the error that it may have
};

}  // namespace rarefy
