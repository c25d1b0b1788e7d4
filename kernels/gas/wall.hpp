// A wall at one instant.
#pragma once

namespace rarefy::kernels {

struct Wall {
  double temperature;
  double velocity_y;
  double accommodation;  // the share of molecules that leave diffusely; the rest are mirrored
};

}  // namespace rarefy::kernels
