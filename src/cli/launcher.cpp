#include "cli/launcher.hpp"

#include <cstdlib>
#include <optional>
#include <string>

#include "cli/console.hpp"

namespace rarefy {
namespace {

std::optional<long> told(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? std::nullopt : std::optional(std::strtol(text, nullptr, 10));
}

std::optional<bool> told_to_use_mpi() {
  const char* text = std::getenv("RAREFY_MPI");
  return text == nullptr ? std::nullopt : std::optional(std::string(text) != "0");
}

// By Open MPI and the MPICH family.
std::optional<long> launched_ranks() {
  return told("OMPI_COMM_WORLD_SIZE") ? told("OMPI_COMM_WORLD_SIZE") : told("PMI_SIZE");
}

// A batch script is told the job's tasks too, but is one process, and in no step of its own.
bool is_one_of_several_tasks() {
  if (const std::optional<long> in_step = told("SLURM_STEP_NUM_TASKS")) return *in_step > 1;
  constexpr long first_special_step = 0xFFFFFFF0;  // such as the shell that salloc gives
  const bool in_step = told("SLURM_STEP_ID").value_or(first_special_step) < first_special_step;
  return told("SLURM_PROCID") > 0 || (in_step && told("SLURM_NTASKS") > 1);
}

}  // namespace

bool has_mpi_launcher() { return launched_ranks() || told("PMIX_RANK") || told("PMI_RANK"); }

bool is_one_of_several_ranks() {
  const std::optional<long> ranks = launched_ranks() ? launched_ranks() : told("SLURM_STEP_NUM_TASKS");
  return told_to_use_mpi().value_or(has_mpi_launcher() && ranks != 1);
}

void warn_if_one_of_several(const char* cause_and_remedy) {
  if (told_to_use_mpi() == false || !(launched_ranks() > 1 || is_one_of_several_tasks())) return;
  print_warning(std::string("this is one of several tasks, and each solves the whole case alone: ") + cause_and_remedy +
                ". For separate runs, give each its own --output, and set RAREFY_MPI=0");
}

}  // namespace rarefy
