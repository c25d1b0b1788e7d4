// Catch's own main, compiled once for all programs of tests.
#pragma once

namespace rarefy::test {

// Kokkos must be running. Returns the number of failures.
int run_tests(int argc, char** argv);

}  // namespace rarefy::test
