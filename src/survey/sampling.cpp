#include "survey/sampling.hpp"

#include <fmt/format.h>

#include <cmath>

namespace rarefy {
namespace {

bool is_positive(double value) { return value > 0 && std::isfinite(value); }

bool is_physical(const GasState& state) {
  return is_positive(state.density) && is_positive(state.temperature) && std::isfinite(sum_of_sizes(state.velocity()));
}

// Given as no density and no pressure, it has no temperature either.
bool is_vacuum(const GasState& state) {
  return state.density == 0 && !(state.temperature < 0) && !std::isinf(state.temperature) &&
         std::isfinite(sum_of_sizes(state.velocity()));
}

// Blames the key that the user wrote, which is not always the quantity that the solver holds.
void complain_of_state(Settings& settings, const Problem& problem, const GasSample& sample) {
  const double gas_constant = problem.gas.gas_constant.value_or(1);
  const GasState& state = sample.state;
  const auto given = [&](const char* key) { return settings.filled().count(key) > 0; };
  const auto complain = [&](const std::string& key, double value, const char* need) {
    if (settings.is_sound(key))
      settings.complain(key, fmt::format("it is {:.6g} at {}. It must be {} everywhere", value,
                                         describe_point(problem.axes(), sample.at), need));
  };
  const bool bad_density = given("initial.density") && !is_positive(state.density);
  const bool bad_temperature = given("initial.temperature") && !is_positive(state.temperature);
  const double pressure = state.density * state.temperature;
  if (bad_density) complain("initial.density", state.density, "positive and finite, or 0 along with the pressure,");
  if (bad_temperature) complain("initial.temperature", state.temperature / gas_constant, "positive and finite");
  const bool pressure_is_known = std::isnormal(given("initial.density") ? state.density : state.temperature);
  if (given("initial.pressure") && pressure_is_known && !is_positive(pressure))
    complain("initial.pressure", pressure, "positive and finite");
  for (int axis = 0; axis < max_axes; ++axis) {
    if (const double u = state.velocity()[axis]; !std::isfinite(u))
      complain(std::string("initial.velocity_") + axis_names[axis], u, "finite");
  }
  if (settings.is_sound("initial.")) complain("initial.density", state.density, "within the range of double precision");
}

// The same for any number of ranks.
double number_of(const FacePoint& point) { return 16.0 * point.element + point.line; }

}  // namespace

Sampling::Sampling(Settings& settings, const Ranks& ranks, const Problem& problem)
    : settings_(settings),
      ranks_(ranks),
      problem_(problem),
      nodal_(problem.nodal()),
      part_(ranks.part_of(problem.mesh->elements())) {
  for (const FacePoint& point : nodal_.border_points()) {
    if (part_.holds(point.element)) border_.push_back(point);
  }
}

void Sampling::check_knudsen() const {
  bool sound = true;
  const auto check = [&](const Point& at) {
    const double knudsen = sound ? problem_.gas.knudsen(at) : 1;
    if (knudsen >= 1e-100 && knudsen <= 1e100) return;
    sound = false;
    settings_.complain("gas.knudsen",
                       fmt::format("it is {:.6g} at {}. It must be positive everywhere, from 1e-100 to 1e100. "
                                   "For the limit 0, choose scheme.equations = \"euler\"",
                                   knudsen, describe_point(problem_.axes(), at)));
  };
  const bool is_constant = !settings_.has("gas.knudsen") ||
                           std::holds_alternative<double>(settings_.filled().at("gas.knudsen").values.front());
  for (int element = part_.first; element < (is_constant ? std::min(part_.first + 1, part_.end()) : part_.end());
       ++element) {
    for (int node = 0; node < nodal_.nodes(); ++node) check(nodal_.map(element, node).at);
    for (int side = 0; side < problem_.mesh->sides(); ++side) {
      for (int line = 0; line < nodal_.lines(); ++line) check(nodal_.map({element, side}, line).at);
    }
  }
}

double Sampling::offset_of_fixed(int boundary) const {
  const Mesh& mesh = *problem_.mesh;
  const double offset = mesh.is_grid()
                            ? 1e-14 * std::max(mesh.length(boundary / 2), std::abs(mesh.coordinate_of_side(boundary)))
                            : 1e-14 * (magnitude(mesh.low) + magnitude(mesh.high));
  bool undefined = !problem_.initial.state;
  for (const FacePoint& point : border_) {
    if (undefined || point.boundary != boundary) continue;
    const GasState beyond = problem_.initial.state(point.at + offset * point.normal);
    undefined = !is_physical(beyond) && !is_vacuum(beyond);
  }
  return ranks_.any(undefined) ? 0 : offset;
}

GasSample Sampling::at_node(int element, int node) const {
  const Point at = nodal_.map(element, node).at;
  return {at, problem_.initial.state(at), static_cast<double>(element) * nodal_.nodes() + node};
}

// Those of the first boundary come before the nodes, as on a line, and the others after them.
GasSample Sampling::outside(const FacePoint& point) const {
  const Point at = problem_.outside(point);
  return {at, problem_.initial.state(at), number_of(point) + 1e11 * (point.boundary == 0 ? -1 : 1 + point.side)};
}

void Sampling::each_element(const ElementVisitor& visit) const {
  std::vector<GasSample> samples(nodal_.nodes());
  for (int element = part_.first; element < part_.end(); ++element) {
    for (int node = 0; node < nodal_.nodes(); ++node) samples[node] = at_node(element, node);
    visit(element, samples);
  }
}

void Sampling::each_initial_sample(const SampleVisitor& visit) const {
  if (!problem_.initial.state) return;
  each_element([&](int /*element*/, const std::vector<GasSample>& samples) {
    std::for_each(samples.begin(), samples.end(), visit);
  });
  for (const FacePoint& point : border_) {
    if (is_fixed(point.boundary)) visit(outside(point));
  }
}

// From node to node along each line, and on to what lies across its faces. Each face counts once.
void Sampling::survey_slopes(int element, const std::vector<GasSample>& at_nodes, GasSurvey& survey) const {
  const Mesh& mesh = *problem_.mesh;
  for (int side = 0; side < mesh.sides(); ++side) {
    const Link& link = mesh.link({element, side});
    const std::optional<int> axis = mesh.is_grid() ? std::optional(side / 2) : std::nullopt;
    for (int line = 0; line < nodal_.lines(); ++line) {
      const auto at_depth = [&](int depth) -> const GasSample& {
        return at_nodes[nodal_.node_behind(side, line, depth)];
      };
      for (int depth = 1; side % 2 == 0 && depth < nodal_.order(); ++depth)
        survey.add_step(axis, at_depth(depth - 1), at_depth(depth));
      if (is_fixed(link.boundary)) {
        const GasSample beyond = outside(nodal_.face_point({element, side}, line));
        side % 2 == 0 ? survey.add_step(axis, beyond, at_depth(0)) : survey.add_step(axis, at_depth(0), beyond);
      } else if (link.boundary < 0 && link.element < element) {
        const int facing_line = nodal_.facing_line({element, side}, line);
        survey.add_step(axis, at_node(link.element, nodal_.node_behind(link.side, facing_line)), at_depth(0));
      }
    }
  }
}

GasSurvey Sampling::survey_initial_gas() const {
  if (!problem_.initial.state) return {};
  const Mesh& mesh = *problem_.mesh;
  const bool starts_outside = !mesh.border.empty() && mesh.link(mesh.border.front()).boundary == 0 && is_fixed(0);
  GasSurvey survey((starts_outside ? outside(nodal_.face_point(mesh.border.front(), 0)) : at_node(0, 0)).state);
  const bool sound = settings_.is_sound("");
  const auto add = [&](const GasSample& sample) {
    if (is_vacuum(sample.state)) return survey.add_vacuum();
    if (!is_physical(sample.state)) return complain_of_state(settings_, problem_, sample);
    if (sound) survey.add(problem_, sample);
  };
  each_element([&](int element, const std::vector<GasSample>& samples) {
    std::for_each(samples.begin(), samples.end(), add);
    if (sound) survey_slopes(element, samples, survey);
  });
  for (const FacePoint& point : border_) {
    if (is_fixed(point.boundary)) add(outside(point));
    if (problem_.condition(point).type != BoundaryType::outflow) continue;
    const GasSample beyond = outside(point);
    if (is_vacuum(beyond.state)) survey.add_vacuum();
    if (!is_physical(beyond.state) && !is_vacuum(beyond.state)) complain_of_state(settings_, problem_, beyond);
  }
  return survey;
}

}  // namespace rarefy
