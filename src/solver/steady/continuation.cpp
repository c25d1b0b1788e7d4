#include "solver/steady/continuation.hpp"

namespace rarefy {

void Continuation::observe(double error, double largest) {
  // Short steps in pseudo-time change little, however far the goal is.
  const bool is_transient = shift_ > 0.1;
  if (!is_transient) watch_for_cycles(error, largest);
  if (largest > 2 && steps_ > 0) shift_ = std::clamp(4 * shift_, 0.01, 10.0);
  if (largest < 0.3) {
    shift_ = shift_ > 1e-4 ? shift_ / 8 : 0;
  } else if (is_transient && largest < 1) {
    shift_ *= 0.7;
  }
  if (!is_transient) thin(largest);
}

// The first correction tells how hard the gas is driven. A gentle flow is thinned to a Reynolds number of about 100.
void Continuation::thin(double largest) {
  if (steps_++ == 0) {
    excess_ = (largest > 0.3 ? thinnest : largest / 100) / knudsen_ - 1;
  } else if (largest < 0.7 && excess_ > 0) {
    excess_ *= 0.3;
    best_error_ = HUGE_VAL;
  }
  if (!(excess_ >= 1)) excess_ = 0;
}

// Far from equilibrium the fluid equations can overshoot, back and forth.
void Continuation::watch_for_cycles(double error, double largest) {
  if (largest < 0.1 || error < 0.9 * best_error_) {
    best_error_ = error;
    stalls_ = 0;
  } else if (++stalls_ == 8) {
    lose_trust();
  }
}

void Continuation::lose_trust() {
  trust_ = std::max(0.5 * trust_, 0.125);
  best_error_ = HUGE_VAL;
  stalls_ = 0;
}

void Continuation::start_again() {
  lose_trust();
  excess_ = shift_ = 0;
  steps_ = 0;
}

}  // namespace rarefy
