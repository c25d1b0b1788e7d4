// The velocity grid as kernels see it. It resolves as many directions as the mesh has.
// A node's row of g holds its reduced distributions one after another, `size` entries each. These are sorted into
// sectors by the signs of their components, so that no loop branches on a sign: bit `axis` of a sector's number says
// whether it flies forwards. Each sector is padded to whole packs. Padding has zero speed and zero weight.
#pragma once

#include "kernels/backend/portability.hpp"

namespace rarefy::kernels {

struct Velocities {
  int size;                  // with padding
  int points;                // along one axis, without padding
  int sector[5];             // where each begins, and the last ends
  int first;                 // index of the first true point; in one dimension the others follow it without a gap
  const double* components;  // (axis, size)
  const double* weights;     // (p, size): w v_x^p for p = 0 to 3
  const double* presence;    // (size): 1 at a true point, and 0 in the padding
  const double* along_axis;  // (points): the grid of one axis
  const int* slots;          // (v_y, v_x): the index of each velocity
  double box;                // the largest component that the grid stands for
  const int* mirrors;        // (axis, size): the index of the velocity with that component reversed
  const double*
      derivative;       // (axis, i, size): the weight in d/dv of the i-th point along that axis. Only under a force
  const int* partners;  // (axis, i, size): that point's index
  double spacing;       // of a uniform grid, else 0
  double inverse_spacing;
  double origin;        // where a uniform grid in one dimension puts index 0
  double reach;         // the largest |u| about which the grid can hold a Maxwellian
  double narrowest[2];  // ... and its least width there: narrowest[0] + narrowest[1] sqrt|u|

  KOKKOS_FORCEINLINE_FUNCTION const double* v(int axis) const { return components + axis * size; }
  KOKKOS_FORCEINLINE_FUNCTION static bool sector_flies_forwards(int number, int axis) {
    return (axis == 0 ? number % 2 : number / 2) == 1;
  }
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION bool flies_forwards(int j, int axis) const {
    if (Axes == 1) return j >= sector[1];
    return axis == 1 ? j >= sector[2] : j >= (j >= sector[2] ? sector[3] : sector[1]);
  }
};

}  // namespace rarefy::kernels
