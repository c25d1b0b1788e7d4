#include "mpi/mpi_ranks.hpp"

#if __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

#ifdef RAREFY_METIS
#include <metis.h>
#endif

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <limits>
#include <thread>

#include "base/errors.hpp"
#include "solver/runtime/runtime.hpp"

namespace rarefy {
namespace {

using namespace std::chrono_literals;

constexpr auto time_to_agree = 3s;  // on a failure, before the ranks that know of it end the others

std::pair<int, int> rank_and_size(MPI_Comm group) {
  std::pair<int, int> found;
  MPI_Comm_rank(group, &found.first);
  MPI_Comm_size(group, &found.second);
  return found;
}

MPI_Comm group_of(const std::string& job) {
  const auto [rank, size] = rank_and_size(MPI_COMM_WORLD);
  const std::uint64_t own = std::hash<std::string>()(job);
  std::vector<std::uint64_t> jobs(size);
  MPI_Allgather(&own, 1, MPI_UINT64_T, jobs.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD);
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, static_cast<int>(std::find(jobs.begin(), jobs.end(), own) - jobs.begin()), rank,
                 &group);
  return group;
}

bool reads_device_memory() {
  if (const char* told = std::getenv("RAREFY_GPU_AWARE_MPI")) return std::string(told) != "0";
#ifdef MPIX_CUDA_AWARE_SUPPORT
  if (backend_name() == "Cuda") return MPIX_Query_cuda_support() != 0;
#endif
#ifdef MPIX_ROCM_AWARE_SUPPORT
  if (backend_name() == "HIP") return MPIX_Query_rocm_support() != 0;
#endif
  const char* cray = std::getenv("MPICH_GPU_SUPPORT_ENABLED");
  return !backend_is_gpu() || (cray != nullptr && std::string(cray) == "1");
}

// A machine's cores, GPUs and memory are shared with the ranks of other jobs too.
Ranks::Place place_in(MPI_Comm group) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const auto [rank_on_machine, size_on_machine] = rank_and_size(machine);
  MPI_Comm_free(&machine);
  const auto [rank, size] = rank_and_size(group);
  return {rank, size, rank_on_machine, size_on_machine, reads_device_memory(), MPI_Comm_c2f(group)};
}

int as_count(size_t doubles) {
  if (doubles <= static_cast<size_t>(std::numeric_limits<int>::max())) return static_cast<int>(doubles);
  throw InputError(
      "the traces between two ranks exceed MPI's largest message. Lower velocity.points, or the elements along x");
}

}  // namespace

MpiRanks::MpiRanks(const std::string& job)
    : Ranks(place_in(group_of(job))), group_(MPI_Comm_f2c(place().communicator)) {
  MPI_Comm_dup(group_, &failures_);
}

MpiRanks::~MpiRanks() {
  MPI_Comm_free(&failures_);
  MPI_Comm_free(&group_);
}

// Every rank has the whole graph, and METIS gives each the same parts.
std::vector<int> MpiRanks::split([[maybe_unused]] const std::vector<std::vector<int>>& neighbours) const {
#ifdef RAREFY_METIS
  std::vector<idx_t> starts{0};
  std::vector<idx_t> edges;
  for (const std::vector<int>& list : neighbours) {
    edges.insert(edges.end(), list.begin(), list.end());
    starts.push_back(static_cast<idx_t>(edges.size()));
  }
  auto vertices = static_cast<idx_t>(neighbours.size());
  idx_t constraints = 1;
  idx_t parts = size();
  idx_t cut = 0;
  std::vector<idx_t> owners(vertices);
  if (METIS_PartGraphRecursive(&vertices, &constraints, starts.data(), edges.data(), nullptr, nullptr, nullptr, &parts,
                               nullptr, nullptr, nullptr, &cut, owners.data()) == METIS_OK)
    return {owners.begin(), owners.end()};
#endif
  return {};
}

void MpiRanks::reduce(Reduction how, double* values, int count) const {
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, how == Reduction::sum ? MPI_SUM : MPI_MAX, group_);
  ++traffic_.reductions;
}

std::string MpiRanks::broadcast(std::string text, int from) const {
  auto length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, from, group_);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, from, group_);
  return text;
}

void MpiRanks::begin_exchange(const std::vector<Message>& messages) const {
  for (const Message& message : messages) {
    if (message.in_count > 0) {
      MPI_Irecv(message.in, as_count(message.in_count), MPI_DOUBLE, message.rank, 0, group_, &requests_.emplace_back());
    }
    if (message.out_count == 0) continue;
    MPI_Isend(message.out, as_count(message.out_count), MPI_DOUBLE, message.rank, 0, group_, &requests_.emplace_back());
    if (message.is_output) continue;
    ++traffic_.messages;
    traffic_.bytes += static_cast<std::int64_t>(message.out_count * sizeof(double));
  }
}

void MpiRanks::end_exchange() const {
  MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  requests_.clear();
}

void MpiRanks::report_failure(int status, const std::function<void()>& report) const {
  if (all_have_failed()) {
    if (is_first()) report();
    MPI_Barrier(failures_);  // a launcher ends all ranks when the first one exits
    return;
  }
  is_lowest_to_fail() ? report() : std::this_thread::sleep_for(time_to_agree);
  MPI_Abort(MPI_COMM_WORLD, status);
}

bool MpiRanks::all_have_failed() const {
  const auto deadline = std::chrono::steady_clock::now() + time_to_agree;
  MPI_Ibarrier(failures_, &requests_.emplace_back());
  int done = 0;
  while (MPI_Test(&requests_.back(), &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0 &&
         std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(1ms);
  }
  return done != 0;
}

bool MpiRanks::is_lowest_to_fail() const {
  for (int higher = rank() + 1; higher < size(); ++higher) {
    MPI_Isend(nullptr, 0, MPI_CHAR, higher, 0, failures_, &requests_.emplace_back());
  }
  int heard = 0;
  for (int wait = 0; wait < 500 && heard == 0; ++wait) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, failures_, &heard, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(1ms);
  }
  return heard == 0;
}

}  // namespace rarefy
