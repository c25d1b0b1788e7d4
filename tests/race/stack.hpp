// A GPU gets a copy of a kernel, and cannot follow a pointer back to the stack of those who launched it.
#pragma once

#include <functional>
#include <string>

namespace rarefy::race {

// Runs the work with the pages of all callers' frames shut. It must hold what it needs by value.
void with_stack_shut(const std::string& label, std::function<void()> work);

}  // namespace rarefy::race
