#include "run/march.hpp"

#include <cmath>

namespace rarefy {
namespace {

// The first output time after `time`. Multiples are rounded to 15 digits, so that 3 * 0.1 is the 0.3 of a case file.
double next_output_time(const Case& of, double time) {
  if (!of.output_every) return of.end;
  const auto multiple = [&](double count) {
    const double exact = count * *of.output_every;
    const double scale = std::pow(10.0, 14 - std::floor(std::log10(exact)));
    return std::isfinite(scale) ? std::round(exact * scale) / scale : exact;
  };
  double count = std::max(1.0, std::floor(time / *of.output_every));
  while (multiple(count) <= time) ++count;
  return multiple(count) < of.end * (1 - 1e-12) ? multiple(count) : of.end;
}

}  // namespace

Summary march(const Case& of, Simulation& simulation, const std::optional<RefinementRecord>& refinement,
              Journal& journal) {
  const Progress& progress = simulation.progress();
  const auto check = [&] { journal.record(simulation, simulation.check(), NAN); };
  const auto save = [&](bool interim) { journal.save({simulation.snapshot(), of.toml, interim, refinement}); };
  const auto save_for_resume = [&] {
    if (journal.is_behind(progress)) save(journal.has_frame());
  };
  try {
    if (!journal.has_frame()) {
      check();
      save(false);
    }
    while (progress.time < of.end) {
      if (!journal.may_go_on(save_for_resume)) {
        save_for_resume();
        return journal.finish(summary_of(simulation, "stopped"));
      }
      const double output_time = next_output_time(of, progress.time);
      simulation.step(output_time);
      const bool arrived = progress.time == output_time;
      if (arrived || simulation.check_is_due()) check();
      if (arrived) save(false);
      journal.observer().on_step(progress);
    }
    return journal.finish(summary_of(simulation, "done"));
  } catch (const GridFault&) {
    throw;  // the run starts again
  } catch (const SolutionError& error) {
    save_for_resume();
    journal.finish(summary_of(simulation, "failed"));
    throw with_last_frame(error, journal);
  }
}

}  // namespace rarefy
