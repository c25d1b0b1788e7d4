// The walls' formulas at the points of the boundary, on the device.
#pragma once

#include <array>
#include <vector>

#include "kernels/backend/portability.hpp"
#include "kernels/boundary/wall.hpp"
#include "kernels/stage/stage_sums.hpp"
#include "model/setup.hpp"

namespace rarefy {

class Walls {
 public:
  using Times = std::array<double, kernels::max_stages>;

  Walls(const Setup& setup, const std::vector<FacePoint>& boundary, const Ranks& ranks);

  // Throws if a formula leaves its range. Zero where the boundary is no wall.
  [[nodiscard]] kernels::Wall evaluate(const FacePoint& point, double time) const;

  // Makes the times of a step's stages ready, in one copy to the device, or none if the walls have not changed.
  // If a formula fails on one rank, it throws on all.
  void prepare(const Times& times);
  [[nodiscard]] kernels::Span<const kernels::Wall*> at(double time);
  [[nodiscard]] bool are_valid_at(double time);  // on all ranks

 private:
  bool evaluate_all(const Times& times);

  const Setup& setup_;
  const std::vector<FacePoint>& boundary_;
  const Ranks& ranks_;
  Times times_{};
  kernels::Array<kernels::Wall**> device_;  // (time, point)
  kernels::Array<kernels::Wall**>::host_mirror_type host_;
};

}  // namespace rarefy
