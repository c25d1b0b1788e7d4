#include "solver/space/walls.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/errors.hpp"
#include "solver/space/geometry.hpp"

namespace rarefy {

Walls::Walls(const Setup& setup, const std::vector<FacePoint>& boundary, const Ranks& ranks)
    : setup_(setup),
      boundary_(boundary),
      ranks_(ranks),
      device_("rarefy::walls", kernels::max_stages, boundary.size()),
      host_(Kokkos::create_mirror(device_)) {
  times_.fill(NAN);
}

kernels::Wall Walls::evaluate(const FacePoint& point, double time) const {
  const BoundaryCondition& given = setup_.boundary(point);
  if (given.type != BoundaryType::wall || setup_.scheme.equations == Equations::euler) return {};
  const kernels::Conserved velocity{0, given.velocity_x(point.at, time), given.velocity_y(point.at, time), 0};
  const kernels::Wall wall{given.temperature(point.at, time), turned(velocity, turn_at(*setup_.mesh, point)).y,
                           given.accommodation(point.at, time)};
  if (wall.temperature > 0 && std::isfinite(wall.temperature + wall.speed) && wall.accommodation >= 0 &&
      wall.accommodation <= 1) {
    return wall;
  }
  throw SolutionError(
      fmt::format("at t = {:.6g}{}, boundary.{} has temperature {:.6g}, velocity ({:.6g}, {:.6g}) and accommodation "
                  "{:.6g}. Mend its formulas: the "
                  "temperature must stay positive, and the accommodation within 0 to 1",
                  time, setup_.axes() > 1 ? " and " + describe_point(2, point.at) : "", setup_.boundary_name(point),
                  wall.temperature / setup_.gas.gas_constant.value_or(1), velocity.x, velocity.y, wall.accommodation));
}

// Returns whether any value differs from the one that it replaces.
bool Walls::evaluate_all(const Times& times) {
  bool changed = false;
  for (size_t slot = 0; slot < times.size(); ++slot) {
    const bool repeated = slot > 0 && times[slot] == times[slot - 1];
    for (size_t i = 0; i < boundary_.size(); ++i) {
      const kernels::Wall wall = repeated ? host_(slot - 1, i) : evaluate(boundary_[i], times[slot]);
      kernels::Wall& held = host_(slot, i);
      changed = changed || wall.temperature != held.temperature || wall.speed != held.speed ||
                wall.accommodation != held.accommodation;
      held = wall;
    }
  }
  return changed;
}

void Walls::prepare(const Times& times) {
  const bool stale = std::isnan(times_[0]);
  times_.fill(NAN);  // until the device has them
  if (setup_.has_boundary(BoundaryType::wall)) {
    ranks_.together([&] {
      if (evaluate_all(times) || stale) Kokkos::deep_copy(device_, host_);
    });
  }
  times_ = times;
}

bool Walls::are_valid_at(double time) try {
  static_cast<void>(at(time));
  return true;
} catch (const SolutionError&) {
  return false;
}

kernels::Span<const kernels::Wall*> Walls::at(double time) {
  const auto slot = [&] { return static_cast<size_t>(std::find(times_.begin(), times_.end(), time) - times_.begin()); };
  if (slot() == times_.size()) prepare({time, time, time, time});
  return kernels::Span<const kernels::Wall*>(device_.data() + slot() * boundary_.size(), boundary_.size());
}

}  // namespace rarefy
