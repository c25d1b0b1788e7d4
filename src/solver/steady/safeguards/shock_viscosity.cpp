#include "solver/steady/safeguards/shock_viscosity.hpp"

#include "kernels/fluid/safeguards.hpp"

namespace rarefy {

using namespace kernels;

namespace {

KOKKOS_INLINE_FUNCTION double shock_time(const FluidMesh& mesh, int element, const Primitive* means) {
  const int first = element * mesh.points_each;
  const Primitive& own = means[first];
  double coldest = own.temperature;
  double hottest = own.temperature;
  double squeeze = 0;  // -div u, times the volume
  double jumps = 0;
  double face_by_jumps = 0;
  for (int p = first; p < first + mesh.points_each; ++p) {
    const FluidMesh::Crossing& at = mesh.points[p];
    if (at.facing < 0) continue;
    const Primitive& other = means[at.facing];
    const double closing = dot(at.normal, own.u - other.u);
    squeeze += 0.5 * at.weight * closing;
    jumps += at.weight / at.length * std::fabs(closing);
    face_by_jumps += at.weight * std::fabs(closing);
    coldest = smaller(coldest, other.temperature);
    hottest = larger(hottest, other.temperature);
  }
  if (squeeze <= 0) return 0;
  // A shock that slows the gas by du is about tau T / du thick. A weak one does no harm.
  const double face = face_by_jumps / jumps;  // the length of those that the shock lies along
  const double weak = safeguards::weakest_shock * std::sqrt(coldest);
  const double drop = squeeze / face;
  // The fluid equations have no other guard, and their Newton steps need a time that is smooth in the flow.
  const double slowing = mesh.is_kinetic ? drop - weak : 0.5 * drop * drop / (drop + weak);
  return larger(0.0, 2 * mesh.volume(element) / face / mesh.order * slowing / hottest);
}

}  // namespace

ShockViscosity::ShockViscosity(const LocalMesh& local)
    : local_(local),
      means_(local.at_points<Primitive>("element_means")),
      at_points_(local.at_points<double>("shock_times")),
      times_("rarefy::shock_times", local.mesh.elements) {}

List<double> ShockViscosity::times(const List<Conserved>& U) const {
  const FluidMesh mesh = local_.mesh;
  const List<Primitive> means = means_;
  const List<double> at_points = at_points_;
  List<double> times = times_;
  launch_on_elements(
      "rarefy::element_means", mesh.elements, KOKKOS_LAMBDA(int e) {
        const Primitive mean = mesh.gas.primitive(mesh.mean(e, [&](int k) { return U(e * mesh.nodes_each + k); }));
        for (int p = 0; p < mesh.points_each; ++p) means(e * mesh.points_each + p) = mean;
      });
  local_.share(means);
  launch_on_elements(
      "rarefy::shock_times", mesh.elements, KOKKOS_LAMBDA(int e) {
        times(e) = shock_time(mesh, e, means.data());
        for (int p = 0; p < mesh.points_each; ++p) at_points(e * mesh.points_each + p) = times(e);
      });
  if (mesh.is_kinetic) return times;

  // To be smooth, that of the fluid equations spreads to the neighbours too.
  local_.share(at_points);
  launch_on_elements(
      "rarefy::spread_shock_times", mesh.elements, KOKKOS_LAMBDA(int e) {
        for (int p = e * mesh.points_each; p < (e + 1) * mesh.points_each; ++p) {
          if (mesh.points[p].facing >= 0) times(e) += 0.25 / mesh.lines * at_points(mesh.points[p].facing);
        }
      });
  return times;
}

}  // namespace rarefy
