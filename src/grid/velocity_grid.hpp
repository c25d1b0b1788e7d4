// Quadrature over the velocity, and what it takes to hold a Maxwellian.
#pragma once

#include <string>
#include <vector>

#include "grid/rays.hpp"
#include "model/boundary_values.hpp"

namespace rarefy {

using OfSpeed = std::function<double(double v)>;

struct VelocityGrid {
  // Along x. It is symmetric about 0, and in rising order. A polar grid has the cosines of its directions here.
  std::vector<double> v;
  std::vector<double> weight;
  std::vector<double> sines;  // of a polar grid's directions

  // Unless it is a line, the grid is the product of that and these: the same rule along y; in three dimensions a rule
  // along y and z, with y fastest; or about an axis ray after ray. A polar grid has its speeds here, as if they all
  // flew across x.
  struct Across {
    double y, z, weight;
  };
  std::vector<Across> across;
  RayRule rays;                                 // only about an axis has it any angles
  std::vector<double> across_v, across_weight;  // in three dimensions: that rule

  // Midpoint: the middles of equal cells. Half-range: speeds max q^2, for the Gauss points q of (0, 1), to each side.
  // Hermite: a HermiteRule to each side.
  explicit VelocityGrid(const VelocitySettings& settings);

  struct Velocity {
    double x, y, z, weight;
  };
  // The velocity of a point along x, and one across.
  [[nodiscard]] Velocity at(int point, int point_across) const;
  [[nodiscard]] bool is_polar() const { return !sines.empty(); }
  [[nodiscard]] int resolved() const {
    return rays.cosines.empty() && across_v.empty() ? 2 : 3;
  }  // unless it is a line

  // The moments of f(v), for one velocity dimension.
  [[nodiscard]] GasState state_of(const OfSpeed& f) const;

  // The relative error of the grid's sum for this Maxwellian's density, with so many axes resolved.
  [[nodiscard]] double miss(const GasState& state, int axes = 1) const;
  [[nodiscard]] double held_across(const GasState& state) const;  // the share of it that the sum across x finds
};

// The gas as seen along the axes of a turned grid.
inline GasState along_grid(const GasState& gas, const VelocitySettings& velocity) {
  return gas.moving_at(velocity.axes().inverse()(gas.velocity()));
}

// The initial gas at a point, however it is given.
inline GasState initial_gas(const Problem& problem, const VelocityGrid& grid, const Point& at) {
  if (!problem.initial.distribution) return problem.initial.state(at);
  return grid.state_of([&](double v) { return problem.initial.distribution(at.x, v); });
}

// The largest of the components of |u| that the grid resolves.
inline double drift(const GasState& state, int axes) { return largest_size(state.velocity(), axes); }

// d/dv as a dense matrix, column by column. At v = 0 and at the box's ends it is upwind for a force of this sign.
std::vector<double> velocity_derivative(const VelocitySettings& settings, double force);

// A bound on the eigenvalues of force d/dv.
double force_rate(const VelocitySettings& settings, double force);

inline constexpr double warning_miss = 1e-4;
inline constexpr double refused_miss = 0.05;

// Collisions conserve on any grid, so a miss only deforms f by as much, and by less in a gas that seldom collides.
// Three dimensions cannot afford to ask for more.
double tolerated_miss(const Problem& problem);

// A box this many thermal speeds, sqrt(T), beyond |u| holds a Maxwellian to about 1e-7.
inline constexpr double thermal_speeds_in_box = 5.2;

// Names the velocity.max and velocity.points that reach this far and resolve this thermal speed.
std::string velocity_remedy(const VelocitySettings& settings, double reach, double thermal_speed);

// x rounded up to two significant digits.
double round_up(double x);

}  // namespace rarefy
