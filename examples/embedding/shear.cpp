// Drives the solver from C++: the stress in Couette flow as it starts up, and then in its steady state.
#include <cstdio>
#include <rarefy.hpp>

int main() {
  try {
    const rarefy::Case couette =
        rarefy::read_case({rarefy::examples().at("couette"), "couette", {"parameters.delta=10"}});
    rarefy::Simulation simulation(couette.problem);
    const auto shear = [&] { return simulation.wall_loads()[0].value().shear; };

    for (const double time : {0.1, 0.2, 0.4}) {
      simulation.advance_to(time);
      std::printf("t = %.1f: shear %.6e\n", time, shear());
    }
    simulation.solve_steady(couette.steady.value());
    const rarefy::Snapshot state = simulation.snapshot();
    std::printf("steady: shear %.6e, speed beside the wall %.6f\n", shear(), state.field("velocity_y").back());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
