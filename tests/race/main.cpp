#include "race/arguments.hpp"
#include "solver/runtime.hpp"
#include "support/runner.hpp"

int main(int argc, char** argv) {
  rarefy::start_runtime();
  rarefy::race::watch_views();
  const int failures = rarefy::test::run_tests(argc, argv);
  rarefy::stop_runtime();
  return failures;
}
