#include "solver/space/developed_profile.hpp"

#include <algorithm>

#include "solver/space/rims.hpp"

namespace rarefy {
namespace {

const Rim* nearest_towards(const std::vector<Rim>& rims, const Point& from, const Point& direction) {
  const Rim* nearest = nullptr;
  for (const Rim& rim : rims) {
    const bool is_nearer = nearest == nullptr || magnitude(rim.at - from) < magnitude(nearest->at - from);
    if (dot(rim.at - from, direction) > 0 && is_nearer) nearest = &rim;
  }
  return nearest;
}

// Solves -(girth u')' = girth between a wall and the other rim, which may be one too.
DevelopedProfiles::Speed speed_between(const Mesh& mesh, const Point& at, const Rim& wall, const Rim& other) {
  const double near = magnitude(at - wall.at);
  const double width = near + magnitude(at - other.at);
  const bool has_two = other.accommodation() > 0;
  double speed = near * ((has_two ? 1 : 2) * width - near) / 2;
  const double radius = wall.at.y;
  const double far = other.at.y;
  if (mesh.is_axisymmetric && std::abs(far - radius) > 1e-3 * std::max(far, radius)) {
    const double of_logarithm = has_two ? (far * far - radius * radius) / (4 * std::log(far / radius)) : far * far / 2;
    speed = std::pow(width / (far - radius), 2) *
            ((radius * radius - at.y * at.y) / 4 + of_logarithm * std::log(at.y / radius));
  }
  const double girths = mesh.girth_at(wall.at) + mesh.girth_at(other.at);
  const double shear = width * girths / 2 / (has_two ? girths : mesh.girth_at(wall.at));
  const double accommodation = has_two ? (wall.accommodation() + other.accommodation()) / 2 : wall.accommodation();
  return {std::max(speed, 0.0), M_SQRT2 * (2 - accommodation) / accommodation * shear};
}

}  // namespace

DevelopedProfiles::DevelopedProfiles(const Setup& setup, const std::vector<FacePoint>& border)
    : points_(border.size()), means_(setup.boundaries.size()) {
  if (setup.axes() == 1 || setup.scheme.equations == Equations::euler) return;
  for (int boundary = 0; boundary < static_cast<int>(means_.size()); ++boundary) {
    if (!setup.boundaries[boundary].is_developed) continue;
    const std::vector<Rim> rims = rims_of(setup, border, boundary);
    std::vector<Speed> speeds = points_;
    double area = 0;
    bool is_bounded = true;
    for (size_t i = 0; is_bounded && i < border.size(); ++i) {
      const FacePoint& point = border[i];
      if (point.boundary != boundary) continue;
      const Point along{-point.normal.y, point.normal.x};
      const Rim* wall = nearest_towards(rims, point.at, along);
      const Rim* other = nearest_towards(rims, point.at, -1 * along);
      if (wall != nullptr && wall->accommodation() == 0) std::swap(wall, other);
      is_bounded = wall != nullptr && other != nullptr && wall->accommodation() > 0;
      if (!is_bounded) break;
      speeds[i] = speed_between(*setup.mesh, point.at, *wall, *other);
      const double share = point.weight / (area += point.weight);
      Speed& mean = means_[boundary];
      mean.without_slip += share * (speeds[i].without_slip - mean.without_slip);
      mean.by_slip += share * (speeds[i].by_slip - mean.by_slip);
    }
    if (is_bounded) points_ = speeds;
  }
}

double DevelopedProfiles::share(int point, int boundary, double free_path) const {
  const auto speed = [&](const Speed& of) { return of.without_slip + free_path * of.by_slip; };
  return has(point) ? speed(points_[point]) / speed(means_[boundary]) : 1;
}

}  // namespace rarefy
