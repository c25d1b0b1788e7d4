#include "solver/steady/safeguards/continuation.hpp"

namespace rarefy {

void Continuation::observe(double error, double largest, std::optional<double> drive) {
  using namespace safeguards::pseudo_time;
  const bool is_transient = pseudo_time_rate_ > transient_rate;
  if (!is_transient) watch_for_cycles(error, largest);
  double& rate = pseudo_time_rate_;
  if (largest > above_change && steps_ > 0) rate = std::clamp(growth * rate, first_rate, greatest_rate);
  if (largest < safeguards::linear_change) {
    rate = rate > last_rate ? linear_easing * rate : 0;
  } else if (is_transient && largest < 1) {
    rate *= easing;
  }
  if (!is_transient) thin(largest, drive.value_or(largest));
}

void Continuation::thin(double largest, double drive) {
  using namespace safeguards::thinning;
  if (steps_++ == 0) {
    excess_ = (drive > safeguards::linear_change ? greatest_knudsen : drive / reynolds) / knudsen_ - 1;
  } else if (largest < below_change && excess_ > 0) {
    excess_ *= easing;
    best_error_ = HUGE_VAL;
  }
  if (!(excess_ >= 1)) excess_ = 0;
}

void Continuation::watch_for_cycles(double error, double largest) {
  using namespace safeguards::damping;
  if (largest < swinging_change || error < progress * best_error_) {
    best_error_ = error;
    stalls_ = 0;
  } else if (++stalls_ == patience) {
    damp();
  }
}

void Continuation::damp() {
  damping_ = std::max(0.5 * damping_, safeguards::damping::least_share);
  best_error_ = HUGE_VAL;
  stalls_ = 0;
}

}  // namespace rarefy
