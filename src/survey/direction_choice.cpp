#include "survey/direction_choice.hpp"

#include "grid/velocity_grid.hpp"
#include "sight/panel_choice.hpp"

namespace rarefy {
namespace {

// From the nearest axis, to a precision that still keeps a mirror exact.
double degrees_from_axes(const Point& direction) {
  const double angle = std::remainder(std::atan2(direction.y, direction.x) / one_degree, 90);
  return std::abs(angle) < 1e-9 ? 0 : angle;
}

Glow glow_of(const Problem& problem, const std::vector<double>& areas, const Outline::Piece& piece) {
  const BoundaryCondition& condition = problem.conditions[piece.boundary];
  const Point at = 0.5 * (piece.from + piece.to);
  const BoundaryValues values(condition, at, 0, 1);
  if (condition.type == BoundaryType::mass_flow) return {std::max(values.mass_flow, 0.0) / areas[piece.boundary], 1};
  if (condition.is_solid() || condition.type == BoundaryType::periodic) return {0, 1 - values.sticking};
  const GasState gas = continues_initial_gas(condition.type) ? problem.initial.state(at) : values.gas;
  return {gas.density * std::sqrt(gas.temperature / (2 * M_PI)), 0};
}

// A gas that expands may get as thin as it likes.
double longest_free_path(const Problem& problem, const Surveys& surveys) {
  return problem.gas.expands ? std::max(surveys.gas.longest_free_path(), 1e3 * surveys.gas.least_free_path())
                             : surveys.gas.longest_free_path();
}

// A half model is made whole, by its axis or its longest mirror.
Sightlines sight_of(const Problem& problem, const Surveys& surveys) {
  Outline outline(*problem.mesh);
  std::vector<double> areas(problem.conditions.size());
  for (const FacePoint& point : problem.nodal().border_points()) areas[point.boundary] += point.weight;
  Outline::Straight mirror{};
  for (const Outline::Straight& line : outline.straights) {
    const bool is_mirror = problem.conditions[line.boundary].type == BoundaryType::specular;
    if (is_mirror && magnitude(line.to - line.from) > magnitude(mirror.to - mirror.from)) mirror = line;
  }
  std::vector<Glow> glows;
  for (const Outline::Piece& piece : outline.pieces) glows.push_back(glow_of(problem, areas, piece));
  if (problem.mesh->is_axisymmetric) mirror = {{0, 0}, {1, 0}, 0, 0};
  if (magnitude(mirror.to - mirror.from) > 0) outline.unfold(mirror.from, mirror.to);
  return Sightlines({outline, glows, Rotation::by_degrees(problem.velocity.turn), problem.mesh->is_axisymmetric,
                     longest_free_path(problem, surveys), surveys.gas.least_free_path()});
}

// As if its velocities that fly forwards and outwards were a rule for the directions, by their flux in a gas at rest.
double error_of_product(const Sightlines& sight, const VelocitySettings& velocity, double temperature) {
  const VelocityGrid grid(velocity);
  const bool is_round = velocity.angles > 0;
  std::vector<double> angles;
  std::vector<double> weights;
  double sum = 0;
  for (int across = is_round ? 0 : velocity.points / 2; across < (is_round ? velocity.speeds : velocity.points);
       ++across) {
    for (int along = velocity.points / 2; along < velocity.points; ++along) {
      const auto [x, y, z, weight] = grid.at(along, across);
      const Point v{x, magnitude({y, z})};
      const double flux = weight * magnitude(v) * std::exp(-dot(v, v) / (2 * temperature));
      angles.push_back(std::atan2(v.y, v.x));
      weights.push_back(is_round ? flux / std::sin(angles.back()) : flux);
      sum += flux;
    }
  }
  for (double& weight : weights) weight *= (is_round ? 1 : M_PI / 2) / sum;
  double worst = 0;
  for (const double error : sight.errors(0, M_PI / 2, angles, weights)) worst = std::max(worst, std::abs(error));
  return worst;
}

// The gases that a polar grid must hold, each with the miss that it may have in place of its density.
std::vector<GasState> gases_to_hold(const Problem& problem, const Surveys& surveys, const VelocityNeeds& needs) {
  const double knudsen = surveys.gas.least_free_path() / problem.mesh->hydraulic_width;
  std::vector<GasState> gases;
  for (GasState gas : surveys.extreme_gases(2)) {
    const double speed = magnitude(gas.velocity());
    gases.push_back({0.5 * warning_miss, gas.velocity_x, gas.velocity_y, gas.temperature});
    // At rest. Where a dense gas misses its pressure, a false flow arises.
    const double at_rest = std::clamp(0.01 * knudsen * knudsen, problem.gas.expands ? 1e-5 : 1e-12, 1e-5);
    gases.push_back({at_rest, 0, 0, gas.temperature});
    gases.push_back({0.5 * warning_miss, 0, 0, 1.1 * gas.temperature + speed * speed / 5});
  }
  for (GasState gas : needs.later) {
    gas.density = 10 * warning_miss / gas.density;
    gases.push_back(gas);
  }
  const auto key = [](const GasState& gas) {
    return std::tie(gas.velocity_x, gas.velocity_y, gas.temperature, gas.density);
  };
  std::sort(gases.begin(), gases.end(), [&](const GasState& a, const GasState& b) { return key(a) < key(b); });
  gases.erase(std::unique(gases.begin(), gases.end(), has_same_shape), gases.end());
  return gases;
}

double worst_miss(const VelocitySettings& velocity, const std::vector<GasState>& gases) {
  const VelocityGrid grid(velocity);
  double worst = 0;
  for (const GasState& gas : gases) worst = std::max(worst, grid.miss(gas, 2) / gas.density);
  return worst;
}

// The fewest speeds that hold them, in the box that suits those best. Returns the worst miss, over that allowed.
double choose_speeds(const std::vector<GasState>& gases, bool keeps_speeds, bool keeps_box,
                     VelocitySettings& velocity) {
  constexpr int fewest = 8;
  constexpr int most = 32;
  double hottest = 0;
  for (const GasState& gas : gases) hottest = std::max(hottest, gas.temperature);
  VelocitySettings trial = velocity;
  trial.points = 48;
  trial.cuts = {0, 90};
  double least = HUGE_VAL;
  for (int speeds = fewest; speeds <= (keeps_speeds ? fewest : most) && least > 1; speeds += speeds < 12 ? 1 : 2) {
    if (!keeps_speeds) trial.speeds = speeds;
    for (int step = 0; step < (keeps_box ? 1 : 16); ++step) {
      if (!keeps_box) trial.max = 1.5 * std::sqrt(trial.speeds * hottest) * std::pow(1.035, step);
      const double miss = worst_miss(trial, gases);
      if (!(miss < least)) continue;
      least = miss;
      velocity.speeds = trial.speeds;
      velocity.max = trial.max;
    }
  }
  return least;
}

void set_cuts(const std::vector<double>& radians, VelocitySettings& velocity) {
  velocity.cuts.clear();
  for (const double cut : radians) velocity.cuts.push_back(std::round(1e6 * cut / one_degree) / 1e6);
}

// Long walls may cost twice the product grid. A beam may cost more, as far as some 4 GB allow.
Panels panels_for(const Sightlines& sight, const Problem& problem, double product_count, VelocitySettings& polar) {
  const double unknowns = 1.0 * problem.mesh->elements() * problem.nodal().nodes() * problem.reduced_distributions();
  const double for_beam = sight.has_beam() ? std::min(1.5e8 / unknowns, polar.angles > 0 ? 4e4 : 1e4) : 0;
  Panels panels = choose_panels(sight, static_cast<int>(std::max(2 * product_count, for_beam) / (2 * polar.across())));
  set_cuts(panels.cuts, polar);
  polar.points = 2 * panels.directions;
  return panels;
}

// More directions in each panel, for a gas that moves.
void hold_gases(const std::vector<GasState>& gases, double with_many, VelocitySettings& polar) {
  const int panels = static_cast<int>(polar.cuts.size()) - 1;
  for (int added = 0; added < 24 && worst_miss(polar, gases) > std::max(1.0, 1.5 * with_many); ++added)
    polar.points += 2 * panels;
}

}  // namespace

Point stream_of(const Problem& problem) {
  Point stream;
  for (const FacePoint& point : problem.nodal().border_points()) {
    const BoundaryCondition& condition = problem.condition(point);
    if (condition.is_solid()) continue;
    const GasState gas =
        condition.type == BoundaryType::fixed ? problem.initial.state(point.at) : values_at(problem, point, 0).gas;
    if (const Point own = gas.velocity(); magnitude(own) > (1 + 1e-6) * magnitude(stream)) stream = own;
  }
  return std::isfinite(magnitude(stream)) ? stream : Point{};
}

double turn_for(const Problem& problem) {
  const Outline outline(*problem.mesh);
  const auto best_of = [&](bool are_solid) -> std::optional<double> {
    std::vector<std::pair<double, double>> lengths;  // by angle, with the longest line's exact one
    std::vector<Outline::Straight> lines = outline.straights;
    const auto length_of = [](const Outline::Straight& line) {
      return static_cast<float>(magnitude(line.to - line.from));
    };
    std::stable_sort(lines.begin(), lines.end(),
                     [&](const auto& a, const auto& b) { return length_of(a) > length_of(b); });
    for (const Outline::Straight& line : lines) {
      const BoundaryCondition& condition = problem.conditions[line.boundary];
      if (condition.is_solid() != are_solid) continue;
      const double angle = degrees_from_axes(line.to - line.from);
      auto same = std::find_if(lengths.begin(), lengths.end(),
                               [&](const auto& of) { return std::abs(std::remainder(of.first - angle, 90)) < 1e-3; });
      if (same == lengths.end()) same = lengths.insert(same, {angle, 0});
      // A mirror along the grid is exact.
      same->second += (condition.type == BoundaryType::specular ? 4 : 1) * length_of(line);
    }
    const auto best = std::max_element(lengths.begin(), lengths.end(),
                                       [](const auto& a, const auto& b) { return a.second < (1 - 1e-5) * b.second; });
    return best == lengths.end() ? std::nullopt : std::optional(best->first);
  };
  if (const std::optional<double> along_walls = best_of(true)) return *along_walls;
  const Point stream = stream_of(problem);
  return magnitude(stream) > 0 ? degrees_from_axes(stream) : best_of(false).value_or(0);
}

void fill_polar_grid(const Settings& settings, const Surveys& surveys, const VelocityNeeds& needs, Problem& problem) {
  VelocitySettings& polar = problem.velocity;
  const std::vector<GasState> gases = gases_to_hold(problem, surveys, needs);
  const double miss = choose_speeds(gases, settings.has("velocity.speeds"), settings.has("velocity.max"), polar);
  const bool has_directions = polar.points > 0;
  if (settings.has("velocity.cuts")) {
    if (!has_directions) polar.points = 2 * std::max(24, 8 * static_cast<int>(polar.cuts.size() - 1));
  } else if (has_directions) {
    const std::vector<double> cuts = cuts_at_walls(sight_of(problem, surveys));
    if (polar.points >= 6 * static_cast<int>(cuts.size() - 1)) set_cuts(cuts, polar);
  } else {
    panels_for(sight_of(problem, surveys), problem, 36 * polar.across(), polar);
  }
  if (!has_directions) hold_gases(gases, miss, polar);
}

void add_needed_directions(const Surveys& surveys, const VelocityNeeds& needs, Problem& problem) {
  const VelocitySettings product = problem.velocity;
  if (product.rule == VelocityRule::midpoint ||
      longest_free_path(problem, surveys) < 0.01 * problem.mesh->hydraulic_width)
    return;
  const Sightlines sight = sight_of(problem, surveys);
  // The walls of a rectangle lie along the product grid.
  if (!sight.has_demands() || (problem.mesh->is_grid() && !sight.has_beam())) return;
  const double error = error_of_product(sight, product, surveys.gas.at_greatest_pressure().temperature);
  // A beam takes the polar grid, whose panels can crowd about it.
  if (error <= 1 && !sight.has_beam()) return;

  VelocitySettings polar = product;
  polar.rule = VelocityRule::polar;
  if (polar.angles > 0) polar.angles = std::max(polar.angles, polar_rays);
  const std::vector<GasState> gases = gases_to_hold(problem, surveys, needs);
  const double miss = choose_speeds(gases, false, false, polar);
  if (miss > 1) return;  // a fast stream
  const Panels panels = panels_for(sight, problem, product.count(2), polar);
  hold_gases(gases, miss, polar);
  if (panels.error < std::max(0.7 * error, 1.0)) problem.velocity = polar;
}

}  // namespace rarefy
