#include "solver/steady/iteration/opening_warnings.hpp"

#include <fmt/format.h>

namespace rarefy {

using namespace kernels;

namespace {

// Means over an opening.
struct Delivery {
  double area = 0, given = 0, pressure = 0;
  double mach = 0;  // outwards, and weighted by the pressure
};

std::vector<Delivery> deliveries(const LocalMesh& local, const List<Conserved>& U) {
  const Gas& gas = local.space.domain.gas;
  std::vector<Delivery> all(local.space.problem.conditions.size());
  const Conditions& conditions = local.space.conditions;
  const OutflowCoupling::Lines lines = local.border_lines(U);
  for (int i = 0; i < static_cast<int>(lines.size()); ++i) {
    const FacePoint& point = conditions.border()[i];
    const Primitive w = facing_at(*local.space.problem.mesh, point)(gas.primitive(lines[i].trace));
    const double force = point.weight * w.density * w.temperature;
    Delivery& of = all[point.boundary];
    of = {of.area + point.weight, of.given + point.weight * conditions.evaluate(i, 0).level, of.pressure + force,
          of.mach + force * w.u.x / gas.sound_speed(w)};
  }
  for (Delivery& of : all) of = {of.area, of.given / of.area, of.pressure / of.area, of.mach / of.pressure};
  return all;
}

}  // namespace

std::vector<std::string> opening_warnings(const LocalMesh& local, const List<Conserved>& U) {
  const Problem& problem = local.space.problem;
  const std::vector<Delivery> all = deliveries(local, U);
  std::vector<std::string> warnings;
  for (size_t i = 0; i < all.size(); ++i) {
    const BoundaryCondition& boundary = problem.conditions[i];
    const std::string name = "boundary." + problem.mesh->boundary_names[i];
    const Delivery& of = all[i];
    const bool holds_pressure = boundary.type == BoundaryType::pressure && !boundary.stands_for_outflow;
    if ((holds_pressure || boundary.type == BoundaryType::mass_flow) && of.mach < -0.97) {
      warnings.push_back(fmt::format(
          "{} is choked: gas enters it at Mach {:.2f}, and it drives none faster than sound. Feed the gas from a tank, "
          "with type = \"inflow\" and no velocity, or give that the velocity of the stream",
          name, -of.mach));
    } else if (holds_pressure && of.given > 0 && of.pressure > 1.05 * of.given && of.mach > 0.5) {
      warnings.push_back(fmt::format(
          "{} is choked: the gas leaves it at Mach {:.2g} and a pressure of {:.4g}, above the {:.4g} that it is given. "
          "A lower pressure would hardly change the flow",
          name, of.mach, of.pressure, of.given));
    } else if (holds_pressure && of.given > 0 && std::abs(of.pressure - of.given) > 0.05 * of.given) {
      warnings.push_back(fmt::format(
          "{} does not hold its pressure: the gas there has {:.4g}, and it is given {:.4g}. Either it stands in a jet, "
          "so move it further out; or the pressure falls steeply towards it, so refine the mesh there",
          name, of.pressure, of.given));
    }
  }
  return warnings;
}

}  // namespace rarefy
