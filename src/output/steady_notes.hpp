// The few numbers that a steady run keeps in a frame beside its state, as JSON.
#pragma once

#include "output/frame.hpp"

namespace rarefy {

// Empty if the frame has none.
std::string steady_notes(const Frame& frame);

// Returns whether they could be read.
bool read_steady_notes(const std::string& text, Frame& frame);

}  // namespace rarefy
