// The commands of the program. Each returns its exit status, or throws one of the three errors.
#pragma once

#include <string>
#include <vector>

#include "base/ranks.hpp"

namespace rarefy {

struct Arguments {
  std::string input;  // a case, a frame, a folder or an example's name
  std::vector<std::string> overrides;
  std::string output, csv, vtk, surface;
  std::vector<int> elements;
  std::vector<int> refinements{0, 1, 2};
  int threads = 0, sectors = 0;
  bool resume = false, force = false, quiet = false, profile = false;
  const Ranks* ranks = &one_rank();
};

int run_command(const Arguments& arguments);
int check_command(const Arguments& arguments);
int converge_command(const Arguments& arguments);
int export_command(const Arguments& arguments);
int init_command(const Arguments& arguments);

// Parses the words after the program's name, and runs the command. Errors become messages and exit statuses.
int command_line(const std::vector<std::string>& words, const Ranks& ranks);

}  // namespace rarefy
