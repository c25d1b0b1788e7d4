#include "solver/space/feed_profiles.hpp"

#include <algorithm>
#include <map>

#include "mesh/nodal_basis.hpp"
#include "solver/space/duct_profile.hpp"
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

// For a unit of free path.
double slip_by(double shear, double accommodation) { return M_SQRT2 * (2 - accommodation) / accommodation * shear; }

// Solves -(girth u')' = girth between a wall and the other rim, which may be one too.
FeedProfiles::Speed speed_between(const Mesh& mesh, const Point& at, const Rim& wall, const Rim& other) {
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
  return {std::max(speed, 0.0), slip_by(shear, accommodation)};
}

bool is_even(const Problem& problem, const std::vector<FacePoint>& border, int boundary) {
  const BoundaryValue& flow = problem.conditions[boundary].mass_flow;
  const Point* first = nullptr;
  for (const FacePoint& point : border) {
    if (point.boundary != boundary) continue;
    if (first == nullptr) first = &point.at;
    if (flow(point.at, 0) != flow(*first, 0) || flow(point.at, 1) != flow(*first, 1)) return false;
  }
  return true;
}

}  // namespace

FeedProfiles::FeedProfiles(const Problem& problem, const std::vector<FacePoint>& border)
    : border_(border),
      feeds_(problem.conditions.size()),
      speeds_(border.size()),
      lengths_(border.size()),
      shares_(border.size(), 1) {
  if (problem.axes() == 1 || problem.scheme.equations == Equations::euler) return;
  for (const FacePoint& point : border) feeds_[point.boundary].area += point.weight;
  for (int i = 0; i < static_cast<int>(feeds_.size()); ++i) {
    if (problem.conditions[i].type != BoundaryType::mass_flow || !is_even(problem, border, i)) continue;
    feeds_[i].is_developed = problem.conditions[i].is_developed;
    feeds_[i].exists = feeds_[i].is_developed ? develop(problem, i) : taper(problem, i);
  }
  follow_gas(std::vector<double>(border.size()));
}

bool FeedProfiles::develop(const Problem& problem, int boundary) {
  const std::vector<Rim> rims = rims_of(problem, border_, boundary);
  if (problem.axes() == 3) return develop_in_solid(problem, boundary, rims);
  for (size_t i = 0; i < border_.size(); ++i) {
    const FacePoint& point = border_[i];
    if (point.boundary != boundary) continue;
    const Point along{-point.normal.y, point.normal.x};
    const Rim* wall = nearest_towards(rims, point.at, along);
    const Rim* other = nearest_towards(rims, point.at, -1 * along);
    if (wall != nullptr && wall->accommodation() == 0) std::swap(wall, other);
    if (wall == nullptr || other == nullptr || wall->accommodation() == 0) return false;
    speeds_[i] = speed_between(*problem.mesh, point.at, *wall, *other);
  }
  return true;
}

// The slip is that of the mean shear.
bool FeedProfiles::develop_in_solid(const Problem& problem, int boundary, const std::vector<Rim>& rims) {
  double perimeter = 0;
  double accommodating = 0;
  for (const Rim& rim : rims) {
    const MapValue map = map_on_side(*problem.mesh, rim.face, Point{}.with(rim.end / 2, rim.end % 2 - 0.5));
    const double length = magnitude(map.tangent.at(axis_within(rim.face.side / 2, 1 - rim.end / 2)));
    perimeter += rim.accommodation() > 0 ? length : 0;
    accommodating += rim.accommodation() * length;
  }
  if (perimeter == 0) return false;
  const auto is_own = [&](const FacePoint& point) { return point.boundary == boundary; };
  const auto first = std::find_if(border_.begin(), border_.end(), is_own);
  const std::vector<double> speeds =
      duct_profile(problem.nodal(), {first, std::find_if_not(first, border_.end(), is_own)}, rims);
  for (size_t i = 0; i < speeds.size(); ++i) {
    speeds_[first - border_.begin() + i] = {std::max(speeds[i], 0.0),
                                            slip_by(feeds_[boundary].area / perimeter, accommodating / perimeter)};
  }
  return !speeds.empty();
}

// From 0 at the wall to 1, with a mean of 1 where the nodes allow that.
bool FeedProfiles::taper(const Problem& problem, int boundary) {
  std::map<std::pair<int, int>, std::array<bool, 4>> walls;  // by face: at each of its ends
  for (const Rim& rim : rims_of(problem, border_, boundary)) {
    if (rim.accommodation() > 0) walls[{rim.face.element, rim.face.side}].at(rim.end) = true;
  }
  if (problem.nodes == 1) return false;
  const NodalMesh nodal = problem.nodal();
  for (size_t i = 0; i < border_.size(); ++i) {
    const FacePoint& point = border_[i];
    const auto found = walls.find({point.element, point.side});
    for (int axis = 0; found != walls.end() && axis + 1 < problem.axes(); ++axis) {
      const bool below = found->second.at(2 * axis);
      const bool above = found->second.at(2 * axis + 1);
      if (!below && !above) continue;
      const auto end = [&](double at) {
        return map_on_side(*problem.mesh, {point.element, point.side}, Point{}.with(axis, at)).at;
      };
      const double s = 0.5 + (below ? 1 : -1) * nodal.within_face(point.line)[axis];
      const double beside_one = problem.nodes > 2 ? s * (4 - 3 * s) : s;
      speeds_[i].without_slip *= below && above ? 6 * s * (1 - s) : beside_one;
      lengths_[i] = std::max(lengths_[i], magnitude(end(0.5) - end(-0.5)));
    }
  }
  return !walls.empty();
}

void FeedProfiles::follow_gas(const std::vector<double>& free_paths) {
  const auto means_of = [&](const std::vector<double>& values) {
    std::vector<double> means(feeds_.size());
    for (int i = 0; i < static_cast<int>(border_.size()); ++i) {
      if (has(i)) means[border_[i].boundary] += border_[i].weight / feeds_[border_[i].boundary].area * values[i];
    }
    return means;
  };
  const std::vector<double> mean_paths = means_of(free_paths);
  for (int i = 0; i < static_cast<int>(border_.size()); ++i) {
    if (!has(i)) continue;
    const double free_path = mean_paths[border_[i].boundary];
    const double hidden =
        lengths_[i] > 0 ? std::pow(std::max(1 - std::pow(30 * free_path / lengths_[i], 2), 0.0), 2) : 0;
    const auto& [without_slip, by_slip] = speeds_[i];
    shares_[i] =
        feeds_[border_[i].boundary].is_developed ? without_slip + free_path * by_slip : 1 + hidden * (without_slip - 1);
  }
  const std::vector<double> means = means_of(shares_);
  for (int i = 0; i < static_cast<int>(border_.size()); ++i) {
    if (has(i)) shares_[i] /= means[border_[i].boundary];
  }
}

}  // namespace rarefy
