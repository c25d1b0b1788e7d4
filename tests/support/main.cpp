#define CATCH_CONFIG_RUNNER
#include "solver/runtime.hpp"
#include "support/catch.hpp"

int main(int argc, char** argv) {
  rarefy::start_runtime();
  const int failures = Catch::Session().run(argc, argv);
  rarefy::stop_runtime();
  return failures;
}
