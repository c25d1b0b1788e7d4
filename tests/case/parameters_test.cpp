#include <fstream>

#include "support/cases.hpp"
#include "survey/memory_limit.hpp"

namespace rarefy::test {
namespace {

// A case whose end is the formula `end`.
Case case_with(const std::string& parameters, const std::string& end, const Overrides& overrides = {}) {
  const std::string text = "gas.knudsen = 1\nmesh.x = [0, 0.5, 1]\ninitial = { density = 1, pressure = 1 }\n";
  return read_case({fmt::format("{}time.end = '{}'\n[parameters]\n{}", text, end, parameters), "a.toml", overrides});
}

bool says(const std::vector<std::string>& warnings, const std::string& words) {
  UNSCOPED_INFO(fmt::format("{}", fmt::join(warnings, "\n")));
  return warnings.size() == 1 && warnings.front().find(words) != std::string::npos;
}

}  // namespace

TEST_CASE("a declared name never stands for another, in any order") {
  std::vector<std::string> lines{"PI = 3", "T0 = 300", "c = 'sqrt(T0) + PI'", "t0 = 0.1"};
  do {
    const Case read = case_with(fmt::format("{}", fmt::join(lines, "\n")), "c + t0");
    CHECK(read.end == Approx(std::sqrt(300.0) + 3.1));
    CHECK(read.warnings.empty());
  } while (std::next_permutation(lines.begin(), lines.end()));
}

TEST_CASE("a parameter in other letters is refused by name, and mended in a stored case") {
  CHECK_THROWS_WITH(case_with("l = 2", "L"), Catch::Matchers::EndsWith("Did you mean l?"));

  const Case now = case_with("l = 2", "1", {"initial.density=1 + x / l"});
  std::string stored = now.toml;
  stored.replace(stored.find("x / l"), 5, "x / L");
  CHECK(read_continued_case({now.toml}, stored).problem.initial.state({1}).density == 1.5);
}

TEST_CASE("parameters form chains of any length") {
  std::string backwards;
  for (int i = 0; i < 1000; ++i) backwards += fmt::format("p{} = 'p{} + 1'\n", i, i + 1);
  CHECK(case_with(backwards + "p1000 = 0.5", "p0").end == 1000.5);
}

TEST_CASE("a circle of parameters is named") {
  CHECK_THROWS_WITH(case_with("a = 'b'\nb = '2 * c'\nc = 'b'", "a"),
                    "a.toml:7: parameters.b: it depends on itself: b uses c uses b. Give one of these a number");
}

TEST_CASE("a parameter that changes nothing gets a warning") {
  CHECK(says(case_with("kn = 1", "kn", {"parameters.Kn=5"}).warnings, "Did you mean kn?"));
  CHECK(says(case_with("d3 = 1", "1d3").warnings, "parameters.d3: no formula uses it"));
  CHECK(case_with("kn = 1", "kn", {"time.end=2"}).warnings.empty());
  CHECK(says(case_with("kn = 1", "kn", {"time.end=2", "parameters.kn=3"}).warnings, "parameters.kn"));

  const std::string filled = case_with("kn = 1", "kn").toml;
  CHECK(read_case({filled}).warnings.empty());
  CHECK(says(read_case({filled, "filled", {"parameters.kn=3"}}).warnings, "parameters.kn"));
}

TEST_CASE("the memory limit is the least on the way to the process's control group") {
  const auto [groups, folder, file] = GENERATE(table<std::string, std::string, std::string>(
      {{"0::/slurm/job_7/step_0/task_0\n", "", "memory.max"},
       {"5:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0/task_0\n", "memory/", "memory.limit_in_bytes"}}));
  std::string root = std::filesystem::temp_directory_path() / "rarefy-XXXXXX";
  REQUIRE(mkdtemp(root.data()) != nullptr);
  const auto write = [&](const std::filesystem::path& path, const std::string& text) {
    std::filesystem::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text;
  };
  write("proc/self/cgroup", groups);
  const std::filesystem::path slurm = "sys/fs/cgroup/" + folder + "slurm";
  write(slurm / file, "9000000\n");
  write(slurm / "job_7" / file, "5000000\n");
  write(slurm / "job_7/step_0/task_0" / file, "max\n");
  write(slurm / "job_8" / file, "1000\n");
  CHECK(job_memory(root) == 5e6);
  std::filesystem::remove_all(root);
}

}  // namespace rarefy::test
