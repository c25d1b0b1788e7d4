#include "run/run.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <chrono>
#include <cmath>
#include <utility>

#include "output/folder.hpp"
#include "output/history.hpp"
#include "solver/runtime/device.hpp"
#include "solver/runtime/profile.hpp"
#include "solver/runtime/runtime.hpp"
#include "solver/simulation.hpp"

namespace rarefy {
namespace {

using Clock = std::chrono::steady_clock;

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

class Run {
 public:
  // `restart` is null for a new run.
  Run(const Case& of, const Ranks& ranks, Simulation& simulation, const OutputFolder& folder,
      const OutputFolder::RestartPoint* restart, Observer& observer)
      : case_(of),
        ranks_(ranks),
        simulation_(simulation),
        folder_(folder),
        observer_(observer),
        first_stage_(simulation.progress().stages) {
    const std::int64_t last_step = restart != nullptr ? simulation.progress().steps : -1;
    const std::vector<BoundaryLoad> loads = simulation.boundary_loads();
    ranks.on_first([&] {
      history_.emplace(folder.history(), of.problem.gas.tangential, loads, last_step, of.steady.has_value());
    });
    if (restart == nullptr) return;
    next_frame_ = restart->number + (restart->frame.interim ? 0 : 1);
    saved_step_ = simulation.progress().steps;
    is_interim_ = restart->frame.interim;
    lacks_distribution_ = !restart->has_distribution;
  }

  Summary execute() {
    for (const std::string& warning : case_.warnings) warn(warning);
    if (const std::optional<std::string> warning = folder_.lock_warning()) warn(*warning);
    observer_.on_start(case_, simulation_.progress());
    try {
      if (saved_step_ < 0) {
        check();
        save(false, !case_.steady);
      }
      const bool done = case_.steady ? solve_steady() : march();
      if (!done) save_for_resume();
      return finish(done ? "done" : "stopped");
    } catch (const GridFault&) {
      throw;  // the run starts again
    } catch (const SolutionError& error) {
      save_for_resume();
      finish("failed");
      throw SolutionError(fmt::format("{}.\nThe last good state is in {}", error.what(),
                                      folder_.frame(next_frame_ - (is_interim_ ? 0 : 1)).string()));
    }
  }

 private:
  bool march() {
    const Progress& progress = simulation_.progress();
    while (progress.time < case_.end) {
      if (!may_go_on()) return false;
      const double output_time = next_output_time(case_, progress.time);
      simulation_.step(output_time);
      const bool arrived = progress.time == output_time;
      if (arrived || simulation_.check_is_due()) check();
      if (arrived) save(false, true);
      observer_.on_step(progress);
    }
    return true;
  }

  bool solve_steady() {
    bool stopped = false;
    steady_ = simulation_.solve_steady(*case_.steady, [&](const SteadyOutcome& so_far) {
      steady_ = so_far;
      observer_.on_iteration(so_far);
      if (so_far.iterations > 0) record(simulation_.measure(), so_far.residual);
      return !(stopped = !may_go_on());
    });
    if (stopped && !steady_->converged) return false;
    for (const std::string& warning : simulation_.take_warnings()) warn(warning);
    const bool is_stale = simulation_.progress().steps > saved_step_ || is_interim_ || next_frame_ == 1;
    if (is_stale || (lacks_distribution_ && keeps_distribution())) save(false, keeps_distribution());
    return true;
  }

  void check() { record(simulation_.check(), NAN); }

  void record(const Diagnostics& diagnostics, double residual) {
    const Region region("rarefy::history");
    const std::vector<BoundaryLoad> loads = simulation_.boundary_loads();
    ranks_.on_first([&] { history_->append(simulation_.progress(), diagnostics, loads, residual); });
    for (const std::string& warning : simulation_.take_warnings()) warn(warning);
  }

  void warn(const std::string& message) {
    warnings_.push_back(message);
    observer_.on_warning(message);
  }

  // A search can resume without g, which is most of a frame.
  [[nodiscard]] bool keeps_distribution() const {
    if (!case_.problem.scheme.kinetic()) return false;
    const bool is_small = 8 * static_cast<double>(case_.problem.unknowns()) <= most_bytes_of_steady_g;
    return !case_.steady || case_.output_distribution.value_or(is_small);
  }

  // An interim frame keeps its number only until the next frame, so frame numbers do not depend on the wall clock.
  void save(bool interim, bool with_distribution) {
    const Region region("rarefy::frames");
    const Frame frame{simulation_.snapshot(with_distribution), case_.toml, interim};
    write_frame(folder_.frame(next_frame_), frame, version(), backend_name(), ranks_);
    if (!interim) ++next_frame_;
    is_interim_ = interim;
    lacks_distribution_ = frame.snapshot.v.empty();
    saved_step_ = simulation_.progress().steps;
    saved_at_ = Clock::now();
  }

  void save_for_resume() {
    if (simulation_.progress().steps > saved_step_) save(saved_step_ >= 0, keeps_distribution());
  }

  // Writes a checkpoint if one is due. Clocks and signals differ between ranks, so they vote.
  bool may_go_on() {
    const double waited = std::chrono::duration<double>(Clock::now() - saved_at_).count();
    const auto [longest_wait, stops] = ranks_.max(std::array<double, 2>{waited, observer_.wants_stop() ? 1.0 : 0.0});
    if (case_.checkpoint_seconds > 0 && longest_wait >= case_.checkpoint_seconds) save_for_resume();
    return stops == 0;
  }

  [[nodiscard]] std::int64_t most(std::int64_t own) const {
    return static_cast<std::int64_t>(ranks_.max(static_cast<double>(own)));
  }

  Summary finish(const std::string& status) {
    const Ranks::Traffic sent = ranks_.traffic();
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const Progress& progress = simulation_.progress();
    Summary summary{status,
                    version(),
                    backend_name(),
                    thread_count(),
                    progress,
                    case_.problem.unknowns(),
                    progress.stages - first_stage_,
                    ranks_.max(simulation_.solver_seconds()),
                    steady_,
                    status == "failed" ? WallLoads{} : simulation_.wall_loads(),
                    warnings_,
                    ranks_.size(),
                    {most(sent.messages), most(sent.bytes), most(sent.reductions)},
                    most(1024 * usage.ru_maxrss),
                    status == "failed" ? std::vector<BoundaryLoad>() : simulation_.boundary_loads()};
    ranks_.on_first([&] { write_summary(folder_.summary(), summary); });
    return summary;
  }

  const Case& case_;
  const Ranks& ranks_;
  Simulation& simulation_;
  const OutputFolder& folder_;
  Observer& observer_;
  std::optional<History> history_;  // on the first rank
  std::int64_t first_stage_;
  int next_frame_ = 0;
  std::int64_t saved_step_ = -1;
  bool is_interim_ = false, lacks_distribution_ = false;  // the newest frame
  Clock::time_point saved_at_ = Clock::now();
  std::optional<SteadyOutcome> steady_;
  std::vector<std::string> warnings_;
};

// The case's own check knew the GPU's size, but not what other programs hold of it.
void require_room_on_gpu(const Case& of, const Ranks& ranks) {
  if (!backend_is_gpu()) return;
  ranks.together([&] {
    const std::optional<double> free = free_gpu_bytes(ranks);
    if (!free || !of.gpu || of.device_bytes * of.gpu->ranks <= *free) return;
    throw InputError(fmt::format(
        "this run needs {:.3g} GB of memory on the GPU, and only {:.3g} of the {}'s {:.3g} GB are free. End "
        "what else runs there, choose another GPU, or make the mesh or velocity.points coarser",
        of.device_bytes * of.gpu->ranks / 1e9, *free / 1e9, of.gpu->name, of.gpu->bytes / 1e9));
  });
}

// Where its own velocity grid turns out to miss the gas, it starts again on a better one.
Summary run_from_start(CaseSource source, Case of, std::optional<Simulation>& simulation, const OutputFolder& folder,
                       Observer& observer) {
  const Ranks& ranks = *source.ranks;
  for (;;) {
    try {
      return Run(of, ranks, *simulation, folder, nullptr, observer).execute();
    } catch (const GridFault& fault) {
      simulation.reset();
      of = choose_grid_again(source, of, fault.gas);
    }
    observer.on_new_grid();
    simulation.emplace(of.problem, ranks);
    folder.make_ready(true);
  }
}

Summary resume(const CaseSource& source, const Case& given, const Path& output, Observer& observer) {
  const Ranks& ranks = *source.ranks;
  if (!ranks.any(std::filesystem::is_directory(output))) {
    throw FileError(
        fmt::format("there is no run to resume in {}. Check --output, or start without --resume", output.string()));
  }
  const OutputFolder folder(output, ranks);
  std::vector<std::string> damage;
  std::optional<OutputFolder::RestartPoint> restart = folder.newest_whole_frame(damage);
  if (!restart) {  // the run was killed before its first frame
    observer.on_warning(fmt::format("{} holds no frame to resume from, so the run starts anew", output.string()));
    const Case of = with_provisional_grid(given);
    std::optional<Simulation> simulation(std::in_place, of.problem, ranks);
    return run_from_start(source, of, simulation, folder, observer);
  }

  const Case continued = read_continued_case(source, restart->frame.case_toml);
  const std::shared_ptr<const Mesh>& stored = restart->frame.snapshot.mesh;
  if (!stored->is_grid() && !are_alike(*stored, *continued.problem.mesh)) {
    throw InputError(
        fmt::format("{}: mesh.file: it holds another mesh than the run to resume. Restore the file, or remove it, as "
                    "the frames have the mesh; or start a new run in another folder",
                    source.name));
  }
  const double time = restart->frame.snapshot.progress.time;
  if (!continued.steady && continued.end < time) {
    throw InputError(fmt::format("{}: time.end: it is {}, and the run to resume has reached {}. Raise it", source.name,
                                 continued.end, time));
  }
  const bool is_first_guess = restart->frame.snapshot.progress.steps == 0;
  if (!continued.steady && continued.problem.scheme.kinetic() && !restart->has_distribution) {
    throw InputError(fmt::format("{}: time.end: a march needs the distribution, and {} has none. {}", source.name,
                                 folder.frame(restart->number).string(),
                                 is_first_guess ? "It is only a first guess, so start anew with --force"
                                                : "First resume the steady run with output.distribution = true"));
  }
  Simulation simulation(continued.problem, ranks);
  simulation.restore(std::exchange(restart->frame.snapshot, {}));
  for (const std::string& message : damage) observer.on_warning(message);
  if (!damage.empty()) {
    observer.on_warning(fmt::format("falling back to {}, the newest whole frame. Later ones are kept as *.damaged",
                                    folder.frame(restart->number).string()));
  }
  folder.set_aside_after(restart->number);
  return Run(continued, ranks, simulation, folder, &*restart, observer).execute();
}

}  // namespace

CaseSource with_stored_mesh(CaseSource source, const Path& output) {
  const Ranks& ranks = *source.ranks;
  if (!ranks.any(lacks_mesh_file(source)) || !ranks.any(std::filesystem::is_directory(output))) return source;
  std::vector<std::string> damage;
  const auto restart = OutputFolder(output, ranks).newest_whole_frame(damage);
  if (restart && !restart->frame.snapshot.mesh->is_grid()) source.stored_mesh = restart->frame.snapshot.mesh;
  return source;
}

Summary run_case(const CaseSource& source, const Path& output, ExistingResults existing, Observer& observer) {
  const CaseSource whole = existing == ExistingResults::resume ? with_stored_mesh(source, output) : source;
  return run_case(whole, read_case(whole), output, existing, observer);
}

Summary run_case(const CaseSource& source, const Case& given, const Path& output, ExistingResults existing,
                 Observer& observer) {
  const Ranks& ranks = *source.ranks;
  require_room_on_gpu(given, ranks);
  if (existing == ExistingResults::resume) return resume(source, given, output, observer);
  Case of = with_provisional_grid(given);
  std::optional<Simulation> simulation(std::in_place, of.problem, ranks);  // first: one too large replaces nothing
  const OutputFolder folder(output, ranks);
  folder.make_ready(existing == ExistingResults::replace);
  return run_from_start(source, of, simulation, folder, observer);
}

}  // namespace rarefy
