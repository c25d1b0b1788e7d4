#include "case/surveys.hpp"

#include <algorithm>

namespace rarefy {
namespace {

constexpr double trace_of_gas = 1e-12;  // of the greatest density

double pressure_of(const GasState& state) { return state.density * state.temperature; }

void place_outside_points(const Sampling& sampling, Setup& setup, Problem& problem) {
  for (int i = 0; i < static_cast<int>(setup.boundaries.size()); ++i) {
    BoundaryCondition& condition = setup.boundaries[i];
    if (!continues_initial_gas(condition.type)) continue;
    condition.sample_offset = sampling.offset_of_fixed(i);
    if (problem.mesh) {
      problem.conditions[i] = condition;
    } else {
      problem.side(i).sample_at = as_side(condition, i, setup.mesh->coordinate_of_side(i)).sample_at;
    }
  }
}

GasSurvey survey_of_distribution(const Setup& setup, const std::vector<GasSample>& samples) {
  GasSurvey survey(samples.front().state);
  for (size_t i = 0; i < samples.size(); ++i) {
    survey.add(setup, samples[i]);
    if (i > 0) survey.add_step(0, samples[i - 1], samples[i]);
  }
  return survey;
}

// The equations need some gas everywhere. Where the case gives no temperature, it has this one.
void fill_vacuum(double density, double temperature, Setup& setup, Problem& problem) {
  problem.initial.state = Bivariate<GasState>{[=, given = setup.initial_state](double x, double y) {
    GasState state = given({x, y});
    if (state.density >= density) return state;
    state.density = density;
    if (!(state.temperature > 0)) state.temperature = temperature;
    return state;
  }};
  setup.initial_state = of_point(problem.initial.state);
}

// The velocity grid must hold the Maxwellian of translation too.
void add_two_temperatures(Settings& settings, const Sampling& sampling, const Setup& setup, GasSurvey& gas) {
  const std::string key = "initial.rotational_temperature";
  if (!setup.scheme.kinetic())
    settings.warn(key, "the fluid equations have only one temperature, and pass over this one");
  sampling.each_initial_sample([&](GasSample sample) {
    sample.state.temperature = setup.initial_translational_temperature(sample.at);
    if (sample.state.temperature > 0 && setup.initial_rotational_temperature(sample.at) >= 0)
      return gas.add(setup, sample);
    if (!settings.is_sound(key)) return;
    settings.complain(key, "at " + describe_point(setup.axes(), sample.at) +
                               " it is negative, or leaves no energy for translation. initial.temperature is that of "
                               "all the energy: keep this under (1 + 3 / gas.internal_dof) times that");
  });
  settings.throw_if_unsound();
  gas.gather(settings.ranks());
}

// The gas in an opening moves as the difference of pressures or its mass flow drives it, up to the speed of sound.
void add_openings(const Setup& setup, const BoundarySampling& boundaries, double least_pressure, GasSurvey& gas) {
  const double thinnest = gas.least_density();
  const double lowest = setup.gas.has_vacuum ? 0 : std::min(pressure_of(gas.at_least_pressure()), least_pressure);
  boundaries.each_sample([&](const FacePoint& point, const BoundaryValues& values, GasSample sample) {
    const BoundaryType type = setup.boundary(point).type;
    GasState& state = sample.state;
    if (type == BoundaryType::wall || state.density == 0 || setup.boundary(point).stands_for_outflow) return;
    // A rarefied tank sends its gas in at rest.
    const double free_path = setup.gas.relaxation_time(setup.knudsen(point.at), state) * std::sqrt(state.temperature);
    const bool is_carried = setup.boundary(point).is_tank() && free_path < 0.1 * setup.sizes.hydraulic_width;
    if (type != BoundaryType::inflow || is_carried) {
      const double sound = std::sqrt(setup.gas.gamma() * state.temperature);
      double speed = std::min(sound, std::sqrt(2 * std::max(pressure_of(state) - lowest, 0.0) / state.density));
      if (type == BoundaryType::mass_flow) {
        const double flux = std::copysign(state.density * sound, values.mass_flow);
        state.density = std::max(state.density, thinnest);
        speed = flux / state.density;
      }
      state.velocity_x = -speed * point.normal.x;
      state.velocity_y = -speed * point.normal.y;
    }
    gas.add(setup, sample);
  });
}

// A wall with a heat flux is hotter than the gas by the jump at its surface, by conduction, and by friction.
void add_heated_walls(const Setup& setup, const BoundarySampling::Survey& given, double end, Surveys& surveys) {
  if (!setup.has_heated_wall()) return;
  double hottest = 0;
  double speed = 0;
  for (const GasSurvey* survey : {&surveys.gas, &surveys.walls}) {
    for (const GasState& state : survey->extreme_states(0)) {
      hottest = std::max(hottest, state.temperature);
      speed = std::max(speed, magnitude({state.velocity_x, state.velocity_y}));
    }
  }
  speed = std::max(speed, given.wall_speed);
  const GasSettings& gas = setup.gas;
  const Point place = setup.nodal().map(0, 0).at;
  const GasState typical = surveys.gas.at_greatest_pressure();
  const double capacity = typical.density * (0.5 * gas.degrees_of_freedom() + 1);
  const double diffusivity = typical.temperature * gas.relaxation_time(setup.knudsen(place), typical) / gas.prandtl;
  const double width = setup.sizes.hydraulic_width;
  const double depth = setup.is_steady ? width : std::min(width, 1.2 * std::sqrt(diffusivity * end));
  const bool is_cooled = std::any_of(setup.boundaries.begin(), setup.boundaries.end(), [&](const auto& of) {
    return static_cast<bool>(of.temperature) || continues_initial_gas(of.type);
  });
  const double stored = is_cooled ? 0 : gas.gamma() * end / (capacity * width);
  const double jump = std::sqrt(2 * M_PI / typical.temperature) /
                      ((gas.degrees_of_freedom() + 1) * typical.density * given.least_accommodation) * 2;
  const auto change = [&](double flux) {  // a hotter gas conducts better
    const double power = 1 + gas.viscosity_exponent.value_or(0);
    const double linear = flux * (jump + depth / (capacity * diffusivity)) / typical.temperature;
    return typical.temperature * (std::pow(1 + power * linear, 1 / power) - 1) + flux * stored;
  };
  const double coldest = std::pow(surveys.gas.least_thermal_speed(), 2);
  const double friction = speed * speed / (gas.velocity_dimensions + 1);
  const double along = setup.gas.tangential ? given.wall_speed : 0;
  surveys.walls.add(setup, {place, {1, 0, along, hottest + friction + change(given.heating)}, -1});
  surveys.walls.add(setup, {place, {1, 0, 0, std::max(coldest - change(given.cooling), coldest / 4)}, -2});
}

}  // namespace

std::vector<GasState> Surveys::extreme_gases(int axes) const {
  std::vector<GasState> states;
  for (const GasSurvey* survey : {&gas, &walls}) {
    for (int axis = 0; axis < axes; ++axis) {
      for (GasState state : survey->extreme_states(axis)) {
        if (axis == 1) std::swap(state.velocity_x, state.velocity_y);
        states.push_back(state);
      }
    }
  }
  return states;
}

Surveys survey_case(Settings& settings, const Sampling& sampling, const BoundarySampling& boundaries, Setup& setup,
                    Case& result) {
  Surveys surveys;
  Problem& problem = result.problem;
  if (settings.is_sound("gas.knudsen")) sampling.check_knudsen();
  if (settings.is_sound("initial.")) {
    place_outside_points(sampling, setup, problem);
    surveys.gas = sampling.survey_initial_gas();
  }
  const BoundarySampling::Survey given = boundaries.survey();
  settings.throw_if_unsound();
  surveys.walls = given.walls;
  surveys.gas.gather(settings.ranks());
  if (setup.initial_distribution) {
    surveys.distribution = survey_distribution(settings, setup);
    settings.throw_if_unsound();
    surveys.gas = survey_of_distribution(setup, surveys.distribution.moments);
  }

  const GasSurvey& densest =
      given.openings.greatest_density() > surveys.gas.greatest_density() ? given.openings : surveys.gas;
  const double density = densest.greatest_density();
  if (density < 1e-90) {
    settings.complain("initial.density", "there is no gas, and no boundary lets any in. Give some a density above 0");
    settings.throw_if_unsound();
  }
  problem.gas.greatest_density = density;
  for (const GasState& state : {surveys.gas.at_greatest_pressure(), given.openings.at_greatest_pressure()})
    problem.gas.greatest_pressure = std::max(problem.gas.greatest_pressure, pressure_of(state));
  problem.gas.has_vacuum = surveys.gas.least_density() < vacuum_share * density || given.has_sink ||
                           setup.has_boundary(BoundaryType::vacuum);
  problem.gas.expands = problem.gas.has_vacuum || given.least_pressure < 0.05 * problem.gas.greatest_pressure;
  setup.gas = problem.gas;
  if (surveys.gas.least_density() < trace_of_gas * density && setup.initial_state) {
    fill_vacuum(trace_of_gas * density, densest.at_greatest_pressure().temperature, setup, problem);
    surveys.gas = sampling.survey_initial_gas();
    surveys.gas.gather(settings.ranks());
  }
  if (setup.initial_rotational_temperature) add_two_temperatures(settings, sampling, setup, surveys.gas);
  if (given.openings.greatest_density() > 0) {
    add_openings(setup, boundaries, given.least_pressure, surveys.gas);
    surveys.gas.gather(settings.ranks());
  }
  add_heated_walls(setup, given, result.end, surveys);
  return surveys;
}

}  // namespace rarefy
