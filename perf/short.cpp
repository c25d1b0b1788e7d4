#include "short.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <thread>

#include "rarefy.hpp"
#include "search.hpp"
#include "triad.hpp"

namespace rarefy {
namespace {

// The values that must move for each unknown. The four stages of ARS(4,4,3) read 9 arrays of the size of g and write 8.
constexpr double moved_by_stage = 17.0 / 4;
constexpr double triad_bytes = 24;

constexpr double beyond_cache = 2.5e7;  // unknowns
constexpr double fills_a_gpu = 2e8;

std::string processor_name() {
  std::ifstream facts("/proc/cpuinfo");
  for (std::string line; std::getline(facts, line);) {
    if (line.rfind("model name", 0) == 0) return line.substr(line.find(':') + 2);
  }
  return "an unnamed processor";
}

void say(const std::string& line) {
  fmt::print("{}\n", line);
  std::fflush(stdout);
}

class ShortBenchmark {
 public:
  explicit ShortBenchmark(Path file) : file_(std::move(file)), report_(describe_build()) {
    save();
    say(fmt::format("the triad a = b + s c moves {:.4g} GB/s", measure_bandwidth() / 1e9));
  }

  void stage(const std::string& name, double unknowns, const std::vector<std::string>& overrides, bool is_curved) {
    in_both_precisions("short_stages", name, 2e-5, [&](const std::string& precision, double bytes) {
      std::vector<std::string> all = overrides;
      all.push_back(precision);
      Json record = time_stage(wave_case(unknowns, all, is_curved));
      const double ns = record["stage_ns"];
      const double share = share_of_bandwidth(record, moved_by_stage * bytes / ns);
      return std::pair(record,
                       fmt::format("a stage takes {:.3g} ns for each, at {:.0f}% of the bandwidth", ns, 100 * share));
    });
  }

  void search(const std::string& example, const std::string& size, const std::string& boundary,
              double BoundaryLoad::*load) {
    in_both_precisions("searches", example, 1e-3, [&](const std::string& precision, double /*bytes*/) {
      Json record = time_search(read_case({examples().at(example), example, {size, precision}}), boundary, load);
      const double seconds = record["seconds"];
      const double swept = record["unknowns"].get<double>() * record["sweeps"].get<double>();
      const double ns = record["sweep_ns"] = 1e9 * record["parts"]["rarefy::sweep"].get<double>() / swept;
      return std::pair(
          record, fmt::format("steady in {:.3g} s, {:.0f}% of it outside kernels; a sweep takes {:.3g} ns for each",
                              seconds, 100 * record["outside_kernels"].get<double>() / seconds, ns));
    });
  }

  bool finish() {
    report_["is_complete"] = true;
    save();
    return agrees_;
  }

 private:
  // The best so far. On a shared machine, one timing may fall in a bad moment and flatter all shares.
  double measure_bandwidth() {
    const auto entries = static_cast<size_t>(backend_is_gpu() ? 2 * beyond_cache : beyond_cache);
    report_["bandwidth"] = bandwidth_ = std::max(bandwidth_, triad_bytes / time_triad(entries));
    save();
    return bandwidth_;
  }

  double share_of_bandwidth(Json& record, double bytes_per_ns) {
    record["bandwidth"] = 1e9 * bytes_per_ns;
    return 1e9 * bytes_per_ns / measure_bandwidth();
  }

  // measure(override of the precision, bytes of a value) gives a record, and the words for it.
  template <class Measure>
  void in_both_precisions(const char* section, const std::string& name, double tolerance, const Measure& measure) try {
    std::vector<double> answers;
    for (const auto& [precision, bytes] : {std::pair{"double", 8}, {"mixed", 4}}) {
      auto [record, words] = measure(fmt::format("scheme.precision={}", precision), bytes);
      say(fmt::format("{}, {}, {:.2g} unknowns: {}", name, precision, record["unknowns"].template get<double>(),
                      words));
      answers.push_back(record["answer"]);
      record.update(Json{{"name", name}, {"precision", precision}});
      report_[section].push_back(record);
      save();
    }
    if (std::abs(answers[1] - answers[0]) <= tolerance * std::abs(answers[0])) return;
    say(fmt::format("error: {} gives {} in double precision, and {} in mixed", name, answers[0], answers[1]));
    agrees_ = false;
  } catch (const InputError& too_large) {
    if (std::string(too_large.what()).find("memory") == std::string::npos) throw;
    say(fmt::format("{} is left out: {}", name, too_large.what()));
  }

  void save() const { write_text(file_, report_.dump(1) + "\n"); }

  Path file_;
  Json report_;
  double bandwidth_ = 0;
  bool agrees_ = true;
};

// A GPU loads each kernel at its first launch, which must not count in a search.
void warm_up(const std::string& example) {
  for (const char* precision : {"scheme.precision=double", "scheme.precision=mixed"}) {
    const Case of = read_case({examples().at(example), example, {precision, "time.steady=0.1"}});
    Simulation(of.problem).solve_steady(*of.steady);
  }
}

}  // namespace

Json describe_build() {
  return {{"machine", fmt::format("{}, {} cores", processor_name(), std::thread::hardware_concurrency())},
          {"backend", backend_name()},
          {"device", describe_device()},
          {"threads", thread_count()},
          {"kokkos", kokkos_version()},
          {"compiler", compiler()},
          {"rarefy", version()}};
}

bool run_short_benchmark(const Path& file) {
  const std::vector<std::string> plane{"mesh.y=[0, 1]", "velocity.points=24",
                                       "initial.density=1 + 0.2 * sin(2 * pi * (x + y))", "initial.velocity_y=1"};
  ShortBenchmark benchmark(file);
  benchmark.stage("rectangle", beyond_cache, plane, false);
  if (backend_is_gpu()) {
    for (const char* example : {"cylinder_mach10", "cavity_rarefied", "orifice"}) warm_up(example);
  }
  benchmark.search("cylinder_mach10", "mesh.refine=1", "cylinder", &BoundaryLoad::force_x);
  benchmark.search("cavity_rarefied", "mesh.elements=48", "top", &BoundaryLoad::force_x);
  benchmark.stage("curved mesh", beyond_cache, plane, true);
  benchmark.search("orifice", "mesh.refine=0", "pump", &BoundaryLoad::mass_flow);
  benchmark.stage("line", beyond_cache, {}, false);
  if (backend_is_gpu()) {
    benchmark.stage("rectangle", fills_a_gpu, plane, false);
    benchmark.search("cylinder_mach10", "mesh.refine=2", "cylinder", &BoundaryLoad::force_x);
  }
  return benchmark.finish();
}

}  // namespace rarefy
