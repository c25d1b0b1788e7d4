// Where an outflow holds the wave that enters, and how its points do so together.
#pragma once

#include "mesh/partition.hpp"
#include "solver/space/geometry.hpp"

namespace rarefy {

// (boundary): whether the initial gas beyond an outflow would not stay as it is, so that there is nothing to hold.
// It may fall; or the waves that start along the boundary are not far weaker than those that start anywhere.
std::vector<bool> are_restless(const Problem& problem, const std::vector<FacePoint>& border, const Partition& partition,
                               const Ranks& ranks);

// If each point held the wave by itself, the boundary would resist a vortex, a wake or a wall's layer as it does a
// piston. So only their mean is held. About that, each lets the gas inside go on, and its pressure returns slowly to
// the shape of the initial one. It adds to the level of each point's Condition: a part from the point's own gas, and
// one that all share. The parts are those of the whole wave, as a rise in pressure.
class OutflowCoupling {
 public:
  using Lines = std::vector<kernels::LineOfU>;  // (border)

  // `points` are numbers in the `border`. `conditions` (border) have the initial gas beyond it.
  OutflowCoupling(const Problem& problem, const kernels::Gas& gas, const std::vector<FacePoint>& border,
                  std::vector<int> points, const std::vector<kernels::Condition>& conditions);

  [[nodiscard]] const std::vector<int>& points() const { return points_; }
  [[nodiscard]] double evening_rate(int point) const;  // of its own part
  [[nodiscard]] double shared_part(const Lines& lines) const;
  void set_levels(const Lines& lines, bool is_marching, std::vector<double>& levels) const;

 private:
  // The place straight behind a point, as a blend of the means of two lines.
  struct Behind {
    int first, second;
    double share;  // of the second
    double distance;
  };

  template <class Value>
  [[nodiscard]] double mean_of(const Value& value) const {
    double sum = 0;
    for (const int point : points_) sum += border_[point].weight * value(point);
    return sum / area_;
  }
  [[nodiscard]] kernels::Primitive facing(int point, const kernels::Conserved& U) const {
    return facing_at(mesh_, border_[point])(gas_.primitive(U));
  }
  [[nodiscard]] double own_part(int point, const kernels::LineOfU& line) const;
  [[nodiscard]] Behind find_behind(size_t own, const std::vector<Point>& middles) const;
  [[nodiscard]] kernels::Primitive gas_behind(int point, const Lines& lines) const;
  [[nodiscard]] double skew_wave(int point, const Lines& lines) const;
  [[nodiscard]] double eddy_wave(int point, const Lines& lines) const;

  const Mesh& mesh_;
  const kernels::Gas gas_;
  const std::vector<FacePoint>& border_;
  const std::vector<int> points_;
  const std::vector<kernels::Condition>& conditions_;
  double area_ = 0, length_ = 0;  // the second from rim to rim
  const NodalBasis basis_;
  std::vector<double> depths_;  // (border)
  std::vector<Behind> behind_;  // (border)
};

}  // namespace rarefy
