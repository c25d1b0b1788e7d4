// The profile of Poiseuille's flow with slip, in a duct that would go on behind a "mass-flow" boundary.
#pragma once

#include "model/setup.hpp"

namespace rarefy {

class DevelopedProfiles {
 public:
  DevelopedProfiles(const Setup& setup, const std::vector<FacePoint>& border);

  // Whether a point of the border has one. It does not where no wall bounds its boundary, or without viscosity.
  [[nodiscard]] bool has(int point) const { return points_[point].by_slip > 0; }
  // The mass flux there, over the mean of its boundary. `free_path` is tau sqrt(T).
  [[nodiscard]] double share(int point, int boundary, double free_path) const;

  // Under a unit of pressure gradient over viscosity.
  struct Speed {
    double without_slip = 0, by_slip = 0;  // the second for a unit of free path
  };

 private:
  std::vector<Speed> points_;  // (border)
  std::vector<Speed> means_;   // (boundary)
};

}  // namespace rarefy
