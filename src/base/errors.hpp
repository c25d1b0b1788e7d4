// The three ways a run can fail. Each message names the cause and the remedy.
#pragma once

#include <stdexcept>

namespace rarefy {

struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The simulation that throws this still holds its last good state.
struct SolutionError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct FileError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace rarefy
