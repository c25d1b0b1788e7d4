// The three ways a run can fail. Each message names the cause and the remedy.
#pragma once

#include <stdexcept>

#include "model/problem.hpp"

namespace rarefy {

struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The simulation that throws this still holds its last good state.
struct SolutionError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A provisional velocity grid misses this gas. Its density is the share by which that counts.
struct GridFault : SolutionError {
  explicit GridFault(const GasState& missed) : SolutionError("the velocity grid misses the gas"), gas(missed) {}

  GasState gas;
};

struct FileError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace rarefy
