// What ties the points of one boundary together, in two dimensions. It adds to the level of each point's Condition.
// That addition has a part from the point's own gas, and one that all points share.
#pragma once

#include <vector>

#include "kernels/boundary/condition.hpp"
#include "solver/space/geometry.hpp"

namespace rarefy {

class Coupling {
 public:
  using Lines = std::vector<kernels::LineOfU>;  // (border)

  // `points` are numbers in the `border`.
  Coupling(const Problem& problem, const kernels::Gas& gas, const std::vector<FacePoint>& border,
           std::vector<int> points)
      : problem_(problem), gas_(gas), border_(border), points_(std::move(points)) {
    for (const int point : points_) {
      area_ += border[point].weight;
      length_ += border[point].weight / problem.mesh->girth_at(border[point].at);
    }
  }
  Coupling(const Coupling&) = delete;
  Coupling& operator=(const Coupling&) = delete;
  virtual ~Coupling() = default;

  [[nodiscard]] const std::vector<int>& points() const { return points_; }

  [[nodiscard]] virtual double own_part(int point, const kernels::LineOfU& line) const = 0;
  // Unless a boundary has more to say, it makes the mean of the whole zero.
  [[nodiscard]] virtual double shared_part(const Lines& lines) const {
    return -mean_of([&](int point) { return own_part(point, lines[point]); });
  }
  // `levels` (border).
  virtual void set_levels(const Lines& lines, bool /*is_marching*/, std::vector<double>& levels) const {
    const double shared = shared_part(lines);
    for (const int point : points_) levels[point] = own_part(point, lines[point]) + shared;
  }

 protected:
  template <class Value>
  [[nodiscard]] double mean_of(const Value& value) const {
    double sum = 0;
    for (const int point : points_) sum += border_[point].weight * value(point);
    return sum / area_;
  }
  [[nodiscard]] kernels::Primitive facing(int point, const kernels::Conserved& U) const {
    return facing_at(*problem_.mesh, border_[point])(gas_.primitive(U));
  }
  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const kernels::Gas& gas() const { return gas_; }
  [[nodiscard]] const FacePoint& place(int point) const { return border_[point]; }
  [[nodiscard]] double area() const { return area_; }
  [[nodiscard]] double length() const { return length_; }  // in the plane of the mesh

 private:
  const Problem& problem_;
  const kernels::Gas gas_;
  const std::vector<FacePoint>& border_;
  std::vector<int> points_;
  double area_ = 0, length_ = 0;
};

}  // namespace rarefy
