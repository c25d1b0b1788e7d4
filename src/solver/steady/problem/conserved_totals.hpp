// A total that nothing can change makes a family of steady states. The search picks the one with the initial total.
// Each connected region of gas has its own.
#pragma once

#include "solver/steady/problem/whole_mesh.hpp"

namespace rarefy {

class ConservedTotals {
 public:
  // Throws InputError, with the cause, if the problem has no one steady state.
  ConservedTotals(const WholeMesh& mesh, const std::vector<kernels::Conserved>& initial);

  // Scales the density, shifts the velocity and scales the temperature, each alike in a whole region.
  void restore(std::vector<kernels::Conserved>& U) const;

  // Takes out of a rate of change (node) what would alter a conserved total. `entering` (point) counts against it.
  void balance(std::vector<kernels::Conserved>& divergence, const std::vector<kernels::Conserved>& entering) const;

  // A shock between two fixed states that match it could stand anywhere, so the initial mass sets its place too.
  [[nodiscard]] bool holds_shock() const { return holds_shock_; }
  [[nodiscard]] double missing_mass(const std::vector<kernels::Conserved>& U) const;

 private:
  // A sum whose terms may cancel.
  struct Net {
    double sum = 0, size = 0;

    void add(double term) {
      sum += term;
      size += std::abs(term);
    }
    [[nodiscard]] int sign() const { return std::abs(sum) <= 1e-9 * size ? 0 : (sum > 0 ? 1 : -1); }
  };

  struct Region {
    bool is_open = false;   // whether its boundaries decide its mass
    bool has_sink = false;  // a vacuum or a sticking wall
    bool has_outflow = false;
    bool has_friction = false;               // a boundary takes momentum along itself
    bool has_thermostat = false;             // one gives its molecules a temperature
    bool is_driven = false;                  // a wall that slides does work on it
    Net mass_flow, heat;                     // into it, as far as they are given
    std::array<bool, max_axes> is_pushed{};  // whether a boundary takes momentum along that axis
    std::vector<int> nodes;
    kernels::Conserved initial{};

    [[nodiscard]] bool keeps_momentum(int axis) const { return !has_friction && !is_pushed.at(axis); }
    [[nodiscard]] Point kept_part(Point momentum) const {
      for (int axis = 0; axis < max_axes; ++axis) momentum[axis] = keeps_momentum(axis) ? momentum[axis] : 0;
      return momentum;
    }
    [[nodiscard]] bool keeps_energy() const { return !has_thermostat && heat.sign() == 0; }
  };

  void find_regions();
  void add_boundary(const WholeMesh::Crossing& at, Region& region) const;
  [[nodiscard]] bool has_free_shock(const Region& region) const;
  static void require_steady_mass(Region& region);
  void require_steady_state(const Region& region) const;
  // With the potential energy of the force.
  [[nodiscard]] kernels::Conserved invariants(const kernels::Conserved& U, const Point& at) const;
  [[nodiscard]] kernels::Conserved totals(const Region& region, const std::vector<kernels::Conserved>& U) const;

  const WholeMesh& mesh_;
  const kernels::Gas& gas_;
  Region all_;
  bool holds_shock_ = false;
  std::vector<Region> regions_;  // the closed ones, in the end
};

}  // namespace rarefy
