// Faults that the guard must see, beside the right way. tests/spaces/run starts the hidden cases one by one.
#include <vector>

#include "kernels/backend/parallel.hpp"
#include "solver/space/transfer.hpp"
#include "support/catch.hpp"

namespace rarefy::test {
namespace {

const std::vector<double> planted_values{1, 2, 3};

kernels::Array<double*> planted() { return uploaded("planted", planted_values); }

std::vector<double> read_in_kernel(const double* from) {
  const kernels::Array<double*> copy("copy", planted_values.size());
  kernels::launch_on_elements("reader", copy.extent_int(0), [from, to = copy.data()](int i) { to[i] = from[i]; });
  return download(copy);
}

}  // namespace

TEST_CASE("values that are copied to the device and back pass") {
  CHECK(read_in_kernel(planted().data()) == planted_values);
}

TEST_CASE("fault: a View read on the host", "[.]") { CHECK(planted()(1) == 2); }

TEST_CASE("fault: a View written through its pointer", "[.]") {
  const kernels::Array<double*> view = planted();
  std::fill_n(view.data(), view.size(), 0);
  CHECK(download(view) == std::vector<double>(view.size()));
}

TEST_CASE("fault: a vector read in a kernel", "[.]") {
  CHECK(read_in_kernel(std::vector<double>(planted_values).data()) == planted_values);
}

TEST_CASE("fault: a mirror read in a kernel", "[.]") {
  CHECK(read_in_kernel(Kokkos::create_mirror(planted()).data()) == std::vector<double>(planted_values.size()));
}

}  // namespace rarefy::test
