// The guard of memory, with a GPU that the test describes.
#include <cstdlib>

#include "support/cases.hpp"

namespace rarefy::test {
namespace {

// 100^2 elements of 9 nodes, with 24^2 velocities for each of 2 distributions, make 0.83 GB for a copy of g. The four
// stages of ARS(4,4,3) keep 5 copies on the device, and a frame takes one on the host. Each thread of a GPU has a stack
// of up to 3 kB.
constexpr double copy_of_g = 100.0 * 100 * 9 * 2 * 24 * 24 * 8;

// In a job that Slurm has granted so many MiB.
std::string refusal_with(const Gpu& gpu, const char* granted) {
  CaseSource source{
      examples().at("cavity_rarefied"), "cavity", {"mesh.elements=100", "velocity.points=24", "time.end=1"}};
  source.gpu = gpu;
  setenv("SLURM_MEM_PER_NODE", granted, 1);
  std::string refusal;
  try {
    const Case of = read_case(source);
    CHECK(of.memory_bytes == Approx(1.05 * copy_of_g).epsilon(0.05));
    CHECK(of.device_bytes == Approx(5.3 * copy_of_g + 3e3 * gpu.threads).epsilon(0.05));
  } catch (const InputError& error) {
    refusal = error.what();
  }
  unsetenv("SLURM_MEM_PER_NODE");
  return refusal;
}

bool says(const std::string& message, const std::string& words) { return message.find(words) != std::string::npos; }

}  // namespace

TEST_CASE("the host's memory and a GPU's are counted apart") {
  const Gpu large{"H100", 80e9, 270336};
  CHECK(refusal_with(large, "1024").empty());
  CHECK(says(refusal_with(large, "512"), "on the host"));
  CHECK(says(refusal_with({"T400", 4e9, 6144}, "1024"), "on the GPU. The T400 has 4 GB"));
  CHECK(says(refusal_with({"H100", 80e9, 270336, 16}, "1024"), "that 16 ranks share"));
}

}  // namespace rarefy::test
