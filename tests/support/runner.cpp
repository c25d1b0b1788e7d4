#define CATCH_CONFIG_RUNNER
#include "support/runner.hpp"

#include "support/catch.hpp"

int rarefy::test::run_tests(int argc, char** argv) { return Catch::Session().run(argc, argv); }
