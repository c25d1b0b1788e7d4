// The velocity grid as kernels see it. It resolves as many directions as the mesh has.
// A node's row of g holds its reduced distributions one after another, `size` entries each. These are sorted into
// sectors by the signs of their components, so that no loop branches on a sign: bit `axis` of a sector's number says
// whether it flies forwards. Each sector is padded to whole packs. Padding has zero speed and zero weight.
//
// About an axis the grid resolves v_z, around it, too. The velocity across the axis then lies on rays, at equal steps
// of its angle from the radius, from pi down to 0. A row holds ray after ray, and a sector is just a quarter of it.
//
// A polar grid has the same rows. Its points along x are directions, and those across x are speeds.
#pragma once

#include "kernels/backend/axes.hpp"
#include "kernels/backend/numbers.hpp"

namespace rarefy::kernels {

template <class Real>
struct VelocityTables {
  const Real* components;  // (resolved direction, size)
  const Real* weights;     // (p, size): on a line, w v^p for p = 0 to 3; otherwise w and then |v|^2 / 2
  const Real* derivative;  // (axis, i, size): the weight in d/dv of the i-th point along that axis. Only under a force
  const Real* factor_points;
  const Real* factor_weights;  // of the grid along that axis; 0 where a point comes again
  const Real* turning;         // about an axis: the tables of sources/turning.hpp
};

// A function a(v_x) b(v_y) is kept as its two factors, each a short table. A pack of velocities finds its a and its b
// side by side in them: the table along x repeats its points, and that along y is spread out when it is needed.
// On a line, the one factor is the whole row. Where the grid resolves v_z, b is a function of v_y and v_z.
struct FactorLayout {
  int size[2];      // of each table. That along y comes second
  int spread_size;  // of the table along y, once spread out; 0 if it need not be
  int run;          // the entries that each of its points then fills, one after another ...
  const int* from;  // ... or else, for each entry of a ray, the point that it takes
  const int* at;    // (axis, velocity): where each finds its factor

  KOKKOS_FORCEINLINE_FUNCTION int start(int axis) const { return axis * size[0]; }
  KOKKOS_FORCEINLINE_FUNCTION int total_size() const { return size[0] + size[1]; }
};

// In a plane, the two halves of v_y are two rays, and in three dimensions the quadrants of v_y and v_z are four. Each
// has a block for either sign of v_x.
struct Rays {
  int count;
  int points;             // on each
  int block;              // the entries of one, with padding
  const double* speeds;   // about an axis: (points) ...
  const double* cosines;  // ... and (count), of each one's angle
};

// Some velocities that follow one another in a row.
struct Run {
  int count, first;
};

// The velocities that fly one way along an axis. They lie in runs, with gaps as long between them.
struct Flight {
  int count, first, run;
  KOKKOS_FORCEINLINE_FUNCTION int operator[](int i) const { return first + i + i / run * run; }
};

struct Velocities {
  int size;                         // with padding
  int points;                       // along x, without padding
  int sector[(1 << max_axes) + 1];  // where each begins, and the last ends
  int first;  // in one dimension, the index of the first true point; the others follow it without a gap
  InBothPrecisions<VelocityTables> tables;
  FactorLayout factors;
  Rays rays;
  const double* presence;      // (size): 1 at a true point, and 0 in the padding
  const double* along_axis;    // (points): the grid along x; or of a polar one, the angles from the plane x = 0
  const double* across_axis;   // (across_points): the grid along y, and along z; or the speeds, with the sign of v_y
  const int* slots;            // (point across x, v_x): the index of each velocity
  double box, across_box;      // the largest components that the grid stands for, along x and across
  const int* mirrors;          // (axis, size): the index of the velocity with that component reversed
  const int* partners;         // (axis, i, size): the index of the i-th point along that axis. Only under a force
  double spacing;              // of a uniform grid, else 0
  double reach, across_reach;  // the largest |u| about which the grid can hold a Maxwellian
  double narrowest[2];         // ... and its least width there: narrowest[0] + narrowest[1] sqrt|u|
  double narrowest_across[2];  // likewise by u across x, where the grid resolves v_z; else 0
  int across_points;
  bool is_polar;  // then the factors' sums are only near those of the grid

  template <class Real = double>
  KOKKOS_FORCEINLINE_FUNCTION const Real* v(int axis) const {
    return tables.as<Real>().components + axis * size;
  }
  template <class Real = double>
  KOKKOS_FORCEINLINE_FUNCTION const Real* weights() const {
    return tables.as<Real>().weights;
  }

  KOKKOS_FORCEINLINE_FUNCTION Flight flight(int axes, int axis, bool forwards) const {
    const int first = forwards ? sector[1 << axis] : 0;
    const int run = sector[(forwards ? 2 : 1) << axis] - first;
    return {run << (axes - 1 - axis), first, run};
  }
  template <int Axes>
  KOKKOS_FORCEINLINE_FUNCTION int sector_of(int j) const {
    int found = 0;
    for (int i = 1; i < 1 << Axes; ++i) found += j >= sector[i] ? 1 : 0;
    return found;
  }

  KOKKOS_FORCEINLINE_FUNCTION Run all() const { return {size, 0}; }
};

// Velocity j of a table of components, as far as the mesh has axes.
template <int Axes, class Lanes, class Real>
KOKKOS_FORCEINLINE_FUNCTION VectorOf<typename Lanes::Pack> load_velocity(const Real* components, int size, int j) {
  VectorOf<typename Lanes::Pack> v;
  each_axis<Axes>([&](int axis) { v[axis] = Lanes::load(components + axis * size + j); });
  return v;
}

}  // namespace rarefy::kernels
