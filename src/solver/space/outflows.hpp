// What ties the points of an outflow together, in two dimensions.
// If each held the entering wave by itself, the boundary would resist a vortex, a wake or a wall's layer as it does a
// piston. So only the mean over a boundary is held. About that mean, each point lets the gas inside go on, and its
// pressure returns slowly to the initial one's shape.
#pragma once

#include <vector>

#include "kernels/boundary/fluid_boundary.hpp"
#include "mesh/partition.hpp"
#include "model/setup.hpp"

namespace rarefy {

class Outflows {
 public:
  // `conditions` (border) have the initial gas beyond each outflow.
  Outflows(const Setup& setup, const kernels::Gas& gas, const std::vector<FacePoint>& border,
           const std::vector<kernels::Condition>& conditions, const Partition& partition, const Ranks& ranks);

  // The points of one boundary that hold the entering wave, by their numbers in the border.
  using Group = std::vector<int>;

  // An outflow does not where the initial gas leaves faster than sound, or where that gas would not stay as it is:
  // if it falls, or if its waves will run along the boundary.
  [[nodiscard]] bool holds(int point) const { return holds_[point]; }
  [[nodiscard]] bool are_coupled() const { return !groups_.empty(); }
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }

  // The wave that enters at a point, as a rise in pressure, is its own part plus the one that its group shares.
  // `mean` faces the boundary, and `lines` are those of the whole border.
  [[nodiscard]] double own_part(int point, const kernels::Primitive& mean) const;
  [[nodiscard]] double shared_part(const Group& group, const std::vector<kernels::LineOfU>& lines) const;

  // For each point of the border, what its Condition adds to the wave that it would hold alone.
  [[nodiscard]] std::vector<double> levels(const std::vector<kernels::LineOfU>& lines, bool lets_eddies_pass) const;

 private:
  [[nodiscard]] kernels::Primitive facing(int point, const kernels::Conserved& U) const;
  [[nodiscard]] double eddy_wave(int point, const std::vector<kernels::LineOfU>& lines) const;

  const Setup& setup_;
  const kernels::Gas gas_;
  const std::vector<FacePoint>& border_;
  const std::vector<kernels::Condition>& conditions_;
  const NodalMesh nodal_;
  const NodalBasis basis_;
  std::vector<bool> holds_;              // (border)
  std::vector<double> shares_;  // (border): in the mean of its group
  std::vector<double> depths_;  // (border)
  std::vector<double> returns_;          // (border): the share of an uneven pressure that its wave takes back
  std::vector<Group> groups_;
};

}  // namespace rarefy
