// A point of a wall at one instant.
#pragma once

namespace rarefy::kernels {

struct Wall {
  double temperature;
  double speed;          // along itself
  double accommodation;  // the share of molecules that leave diffusely; the rest are mirrored
};

}  // namespace rarefy::kernels
