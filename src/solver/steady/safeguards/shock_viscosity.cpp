#include "solver/steady/safeguards/shock_viscosity.hpp"

#include "solver/steady/safeguards/safeguards.hpp"

namespace rarefy {

std::vector<double> shock_times(const WholeMesh& mesh, const std::vector<kernels::Conserved>& U) {
  std::vector<kernels::Primitive> means(mesh.elements);
  for (int e = 0; e < mesh.elements; ++e)
    means[e] = mesh.space.domain.gas.primitive(mesh.mean(e, [&](int k) { return U[e * mesh.nodes_each + k]; }));

  const bool is_kinetic = mesh.space.problem.scheme.kinetic();
  std::vector<double> times(mesh.elements);
  for (int e = 0; e < mesh.elements; ++e) {
    const kernels::Primitive& own = means[e];
    double coldest = own.temperature;
    double hottest = own.temperature;
    double squeeze = 0;  // -div u, times the volume
    double jumps = 0;
    double face_by_jumps = 0;
    for (int p = e * mesh.points_each; p < (e + 1) * mesh.points_each; ++p) {
      const WholeMesh::Crossing& at = mesh.points[p];
      if (at.facing < 0) continue;
      const kernels::Primitive& other = means[at.facing / mesh.points_each];
      const double closing = dot(at.normal, own.u - other.u);
      squeeze += 0.5 * at.weight * closing;
      jumps += at.weight / at.length * std::abs(closing);
      face_by_jumps += at.weight * std::abs(closing);
      coldest = std::min(coldest, other.temperature);
      hottest = std::max(hottest, other.temperature);
    }
    if (squeeze <= 0) continue;
    // A shock that slows the gas by du is about tau T / du thick. A weak one does no harm.
    const double face = face_by_jumps / jumps;  // the length of those that the shock lies along
    const double weak = safeguards::weakest_shock * std::sqrt(coldest);
    const double drop = squeeze / face;
    // The fluid equations have no other guard, and their Newton steps need a time that is smooth in the flow.
    const double slowing = is_kinetic ? drop - weak : 0.5 * drop * drop / (drop + weak);
    times[e] = std::max(0.0, 2 * mesh.volume(e) / face / mesh.nodal.order() * slowing / hottest);
  }
  // For the same reason, theirs spreads to the neighbours.
  const std::vector<double> own = times;
  for (size_t p = 0; !is_kinetic && p < mesh.points.size(); ++p) {
    double& time = times[p / mesh.points_each];
    if (mesh.points[p].facing >= 0) time += 0.25 / mesh.nodal.lines() * own[mesh.points[p].facing / mesh.points_each];
  }
  return times;
}

}  // namespace rarefy
