#include "solver/steady/sweep/swept_arrays.hpp"

#include <utility>

#include "solver/march/initial_state.hpp"
#include "solver/space/moments.hpp"
#include "solver/steady/sweep/launches.hpp"

namespace rarefy {

using namespace kernels;

SweptArrays::SweptArrays(const Discretization& space, const State& state, bool has_own_source, double density,
                         const std::optional<Primitive>& uniform)
    : domain(space.unscaled_domain()), g(state.g), space_(space), state_(state), has_own_source_(has_own_source) {
  Distribution form = g;
  set_unit(density, form);
  if (g.is_single() && uniform && domain.axes > 1) {
    background.M = maxwellian(*uniform);
    std::vector<double> row = maxwellian_row(space, background.M);
    form.background = tables_.keep("background", row);
    for (double& entry : row) entry *= form.inverse_unit;
    background.row = tables_.keep<float>("background", row);
    background.moments = tables_.hold(Array<Moments*>("rarefy::background", 1)).data();
    background.leaving =
        tables_.hold(Array<Conserved**>("rarefy::background", domain.elements, 2 * domain.axes * domain.lines));
    launch_background_sums(space, form.background, background);
  }
  allocate(form);
}

void SweptArrays::allocate(const Distribution& form) {
  source = f = form;
  own_source_ = {};
  if (has_own_source_) source = own_source_ = {"sweep_source", form, form.extent(0), form.extent(1)};
  domain.ends.inflow = inflow_ = {"sweep_inflow", form, space_.domain.ends.inflow.extent(0), 1};
}

void SweptArrays::widen() {
  if (!g.is_single()) return;
  g = distribution_array("sweep_g", space_.unscaled_domain());
  launch_conversion(space_, Conversion::copy, state_.maxwellians, state_.g, g);
  background = {};
  allocate(g);
}

// Between sweeps, the source's memory is free.
Distribution SweptArrays::put_aside() const { return source.in_unit_of(g); }

void SweptArrays::take_back() {
  if (std::exchange(is_put_aside_, false))
    launch_conversion(space_, Conversion::copy, state_.maxwellians, put_aside(), g);
}

void SweptArrays::publish() {
  is_put_aside_ = has_own_source_;
  if (is_put_aside_) launch_conversion(space_, Conversion::copy, state_.maxwellians, g, put_aside());
  launch_conversion(space_, Conversion::without_moments, state_.maxwellians, g, g);
  if (g.is_single() != state_.g.is_single())
    launch_conversion(space_, Conversion::copy, state_.maxwellians, g, state_.g);
}

}  // namespace rarefy
