#include "survey/memory_limit.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>

namespace rarefy {
namespace {

// Slurm sets the limit on the job's group, and runs a task some levels below it.
double least_limit_along(std::filesystem::path folder, const std::filesystem::path& group, const char* file) {
  double least = HUGE_VAL;
  const auto look = [&] {
    if (double limit = 0; std::ifstream(folder / file) >> limit) least = std::min(least, limit);
  };
  look();
  for (const std::filesystem::path& level : group.relative_path()) {
    folder /= level;
    look();
  }
  return least;
}

// Each line is "number:controllers:group". Version 2 has one line, without controllers.
double control_group_limit(const std::filesystem::path& root) {
  const std::filesystem::path mount = root / "sys/fs/cgroup";
  double least = least_limit_along(mount, "", "memory.max");
  std::ifstream lines(root / "proc/self/cgroup");
  for (std::string number, controllers, group;
       std::getline(lines, number, ':') && std::getline(lines, controllers, ':') && std::getline(lines, group);) {
    if (controllers.empty()) least = std::min(least, least_limit_along(mount, group, "memory.max"));
    if (("," + controllers + ",").find(",memory,") == std::string::npos) continue;
    least = std::min(least, least_limit_along(mount / controllers, group, "memory.limit_in_bytes"));
  }
  return least;
}

// For sites that enforce it by watching the job, without a control group. It is in MiB, and 0 stands for all.
double granted_by_slurm() {
  const auto told = [](const char* name) {
    const char* text = std::getenv(name);
    return text == nullptr ? 0 : std::strtod(text, nullptr);
  };
  const double for_node = told("SLURM_MEM_PER_NODE");
  const double granted = for_node > 0 ? for_node : told("SLURM_MEM_PER_CPU") * told("SLURM_CPUS_ON_NODE");
  return granted > 0 ? std::ldexp(granted, 20) : HUGE_VAL;
}

}  // namespace

double job_memory(const std::filesystem::path& root) {
  const double installed = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return std::min({installed, control_group_limit(root), granted_by_slurm()});
}

}  // namespace rarefy
