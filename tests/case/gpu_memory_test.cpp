// The guard of memory, with a GPU that the test describes.
#include <cstdlib>

#include "support/cases.hpp"

namespace rarefy::test {
namespace {

// 200^2 elements of 9 nodes, with 24^2 velocities for each of 2 distributions, make 3.32 GB for a copy of g. The four
// stages of ARS(4,4,3) keep 5 copies on the device, and a frame takes one on the host.
constexpr double copy_of_g = 200.0 * 200 * 9 * 2 * 24 * 24 * 8;

// In a job that Slurm has granted so many MiB.
std::string refusal_with(const Gpu& gpu, const char* granted) {
  CaseSource source{
      examples().at("cavity_rarefied"), "cavity", {"mesh.elements=200", "velocity.points=24", "time.end=1"}};
  source.gpu = gpu;
  setenv("SLURM_MEM_PER_NODE", granted, 1);
  std::string refusal;
  try {
    const Case of = read_case(source);
    CHECK(of.memory_bytes == Approx(1.05 * copy_of_g).epsilon(0.05));
    CHECK(of.device_bytes == Approx(5.3 * copy_of_g).epsilon(0.05));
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
  CHECK(refusal_with(large, "4096").empty());
  CHECK(says(refusal_with(large, "2048"), "on the host"));
  CHECK(says(refusal_with({"T4", 16e9, 40960}, "4096"), "on the GPU. The T4 has 16 GB"));
  CHECK(says(refusal_with({"H100", 80e9, 270336, 5}, "4096"), "that 5 ranks share"));
}

}  // namespace rarefy::test
