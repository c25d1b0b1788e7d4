// Runs another program, so that its crash or its hang ends only one check.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

namespace rarefy::self_check {

using Clock = std::chrono::steady_clock;

// From now on, SIGINT and SIGTERM end the program that is running, and are noted here.
void catch_signals();
int caught_signal();

// Passes on each line that it prints, as it comes. Returns how it failed, or nothing if it did not.
std::string run_process(std::vector<std::string> command, Clock::time_point deadline,
                        const std::function<void(const std::string&)>& on_line);

}  // namespace rarefy::self_check
