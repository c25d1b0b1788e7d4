// Where an outflow holds the wave that enters, and how its points do so together.
#pragma once

#include "mesh/partition.hpp"
#include "solver/space/coupling.hpp"

namespace rarefy {

// (boundary): whether the initial gas beyond an outflow would not stay as it is, so that there is nothing to hold.
// It may fall; or the waves that start along the boundary are not far weaker than those that start anywhere.
std::vector<bool> are_restless(const Problem& problem, const std::vector<FacePoint>& border, const Partition& partition,
                               const Ranks& ranks);

// If each point held the wave by itself, the boundary would resist a vortex, a wake or a wall's layer as it does a
// piston. So only their mean is held. About that, each lets the gas inside go on, and its pressure returns slowly to
// the shape of the initial one. The parts are those of the whole wave, as a rise in pressure.
class OutflowCoupling : public Coupling {
 public:
  // `conditions` (border) have the initial gas beyond it.
  OutflowCoupling(const Problem& problem, const kernels::Gas& gas, const std::vector<FacePoint>& border,
                  std::vector<int> points, const std::vector<kernels::Condition>& conditions);

  [[nodiscard]] double own_part(int point, const kernels::LineOfU& line) const override;
  [[nodiscard]] double shared_part(const Lines& lines) const override;
  void set_levels(const Lines& lines, bool is_marching, std::vector<double>& levels) const override;

 private:
  // The place straight behind a point, as a blend of the means of two lines.
  struct Behind {
    int first, second;
    double share;  // of the second
    double distance;
  };

  [[nodiscard]] Behind find_behind(size_t own, const std::vector<Point>& middles) const;
  [[nodiscard]] kernels::Primitive gas_behind(int point, const Lines& lines) const;
  [[nodiscard]] double skew_wave(int point, const Lines& lines) const;
  [[nodiscard]] double eddy_wave(int point, const Lines& lines) const;

  const std::vector<kernels::Condition>& conditions_;
  const NodalBasis basis_;
  std::vector<double> depths_;  // (border)
  std::vector<Behind> behind_;  // (border)
};

}  // namespace rarefy
