// A problem's mesh, basis and velocity grid on the device.
#pragma once

#include "grid/mesh.hpp"
#include "grid/velocity_grid.hpp"
#include "kernels/core/domain.hpp"
#include "kernels/core/launch.hpp"
#include "kernels/gas/wall.hpp"
#include "model/problem.hpp"

namespace rarefy {

class Discretization {
 public:
  explicit Discretization(Problem given);

  const Problem problem;
  const MeshNodes mesh;
  const VelocityGrid grid;
  kernels::Domain domain{};
  kernels::Launch loops{};
  kernels::Launch fused_loops{};     // with less scratch memory under Scheme II, so that more teams fit on a GPU
  kernels::Array<double**> outside;  // (side, velocity): f beyond a fixed end

  // The same with eps = 1, for the direct solver.
  [[nodiscard]] kernels::Domain unscaled_domain() const;

  // Throws if a wall's formulas leave their range at this time.
  [[nodiscard]] kernels::Wall wall(kernels::Side side, double time) const;

 private:
  void set_mesh();
  void set_velocities();
  void set_ends();

  kernels::Array<kernels::Basis*> basis_;
  kernels::Array<double*> inverse_width_, knudsen_, face_knudsen_, ones_, v_, weights_, derivative_;
  kernels::Array<double**> inflow_, workspace_;
  kernels::Array<kernels::Conserved*> end_flux_;
};

inline kernels::Primitive primitive(const GasState& state) {
  return {state.density, state.velocity_x, state.velocity_y, state.temperature};
}

}  // namespace rarefy
