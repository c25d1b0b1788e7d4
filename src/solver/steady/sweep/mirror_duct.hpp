// Between two facing mirrors a sweep carries a molecule one bounce further, and some need thousands. But a gas that is
// even across the duct does not feel its motion across. So the first sweeps leave that motion out, and carry each
// molecule all the way.
#pragma once

#include <memory>

#include "solver/space/discretization.hpp"

namespace rarefy {

class MirrorDuct {
 public:
  // None, unless the gas is plane, open, and has no solid boundaries but facing mirrors along an axis of the grid. In
  // three dimensions it need only lie between mirrors or periodic ends, with all other boundaries square to those.
  static std::unique_ptr<MirrorDuct> find(const Discretization& space);

  MirrorDuct(const Discretization& space, const std::vector<int>& across);

 private:
  Tables tables_;

 public:
  const kernels::Velocities velocities;  // without those components
};

}  // namespace rarefy
