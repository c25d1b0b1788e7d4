// How a "mass-flow" boundary spreads its gas, where its formula does not say.
//
// A developed one has the profile of Poiseuille's flow with slip, in a duct that would go on behind it. An even one
// falls to zero in the face next to a wall, if that is many free paths wide. Its element cannot hold gas that both
// moves and is at rest in its corner, and would push on the wall with a false force of about rho c u.
#pragma once

#include "model/boundary_values.hpp"
#include "solver/space/rims.hpp"

namespace rarefy {

class FeedProfiles {
 public:
  FeedProfiles(const Problem& problem, const std::vector<FacePoint>& border);

  // Whether a point of the border has one. It does not where no wall bounds its boundary, or without viscosity.
  [[nodiscard]] bool has(int point) const { return feeds_[border_[point].boundary].exists; }
  // The mass flux there, over the mean of its boundary.
  [[nodiscard]] double share(int point) const { return shares_[point]; }
  // Takes tau sqrt(T) at each point that has one.
  void follow_gas(const std::vector<double>& free_paths);

  // Under a unit of pressure gradient over viscosity.
  struct Speed {
    double without_slip = 1, by_slip = 0;  // the second for a unit of free path
  };

 private:
  struct Feed {
    bool exists = false, is_developed = false;
    double area = 0;
  };

  bool develop(const Problem& problem, int boundary);
  bool develop_in_solid(const Problem& problem, int boundary, const std::vector<Rim>& rims);
  bool taper(const Problem& problem, int boundary);

  const std::vector<FacePoint>& border_;
  std::vector<Feed> feeds_;      // (boundary)
  std::vector<Speed> speeds_;    // (border)
  std::vector<double> lengths_;  // (border): of a face that tapers
  std::vector<double> shares_;   // (border)
};

}  // namespace rarefy
