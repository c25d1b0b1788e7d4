#include "solver/steady/safeguards/first_guess.hpp"

#include "kernels/fluid/safeguards.hpp"
#include "solver/space/transfer.hpp"

namespace rarefy {

using namespace kernels;

namespace {

// An opening, with the means over it.
struct End {
  double area = 0, pressure = 0, mass_flow = 0;
  Point middle;
  double potential = 0;
};

std::vector<End> ends_of(const Discretization& space) {
  std::vector<End> ends(space.problem.conditions.size());
  const std::vector<FacePoint>& border = space.conditions.border();
  for (int i = 0; i < static_cast<int>(border.size()); ++i) {
    const Condition condition = space.conditions.evaluate(i, 0);
    const bool feeds = condition.law == Law::mass_flow && condition.level > 0;
    if (!feeds && condition.law != Law::pressure && condition.law != Law::inflow) continue;
    const FacePoint& point = border[i];
    End& end = ends[point.boundary];
    const double share = point.weight / (end.area += point.weight);
    end.pressure += share * (condition.gas.density * condition.gas.temperature - end.pressure);
    end.middle = end.middle + share * (point.at - end.middle);
    if (feeds) end.mass_flow += point.weight * condition.level;
  }
  ends.erase(std::remove_if(ends.begin(), ends.end(), [](const End& end) { return end.area == 0; }), ends.end());
  return ends;
}

// Along a duct of hydraulic diameter D, the mass flux is about -D^2 / (80 mu T) d/dx of the potential p (p + slip).
struct Duct {
  explicit Duct(const SteadyProblem& steady) {
    const Primitive& w = steady.typical;
    const double viscosity = w.density * w.temperature * steady.typical_time;
    slip = 32 * viscosity * std::sqrt(w.temperature) / steady.width;
    resistance = 80 * viscosity * w.temperature * std::pow(steady.slenderness(), 2) / steady.space.problem.mesh->volume;
  }

  [[nodiscard]] double potential(double pressure) const { return pressure * (pressure + slip); }
  [[nodiscard]] double pressure(double of) const { return 2 * of / (slip + std::sqrt(slip * slip + 4 * of)); }

  double slip;
  double resistance;  // the fall of the potential, for a unit of mass flow
};

}  // namespace

void fill_vacuum(const Discretization& space, const State& initial) {
  using namespace safeguards::start;
  const Problem& problem = space.problem;
  if (!problem.has_opening() && !(problem.gas.has_vacuum && problem.has_boundary(BoundaryType::fixed))) return;
  const double greatest = problem.gas.greatest_density;
  std::vector<Conserved> U = download(initial.U);
  for (Conserved& at_node : U) {
    if (at_node.mass < vacuum * greatest) at_node = filling * greatest / at_node.mass * at_node;
  }
  upload(initial.U, U);
}

List<Conserved> pressure_start(const SteadyProblem& steady) {
  std::vector<End> ends = ends_of(steady.space);
  const Duct duct(steady);
  double lowest = HUGE_VAL;
  for (const End& end : ends) {
    if (end.mass_flow == 0) lowest = std::min(lowest, end.pressure);
  }
  double highest = 0;
  for (End& end : ends) {
    end.potential = duct.potential(end.mass_flow > 0 ? lowest : end.pressure) + duct.resistance * end.mass_flow;
    highest = std::max(highest, end.potential);
  }
  if (steady.slenderness() < safeguards::start::slenderness ||
      highest <= duct.potential(safeguards::start::pressure_ratio * lowest))
    return steady.copy_of(steady.initial);

  std::vector<Conserved> U = download(steady.initial);
  for (size_t i = 0; i < U.size(); ++i) {
    double sum = 0;
    double weights = 0;
    for (const End& end : ends) {
      const double weight = 1 / (magnitude(steady.space.nodes[i] - end.middle) + steady.width);
      sum += weight * end.potential;
      weights += weight;
    }
    const Primitive w = steady.gas.primitive(U[i]);
    U[i] = duct.pressure(sum / weights) / (w.density * w.temperature) * U[i];
  }
  return uploaded("rarefy::moments", U);
}

}  // namespace rarefy
