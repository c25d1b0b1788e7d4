#include "solver/steady/iteration/mixer.hpp"

#include <KokkosBlas1_axpby.hpp>

#include "solver/space/transfer.hpp"
#include "solver/steady/safeguards/safeguards.hpp"

namespace rarefy {

using namespace kernels;

namespace {

size_t moments_size(const Discretization& space) {
  const Collisions model = space.domain.gas.collisions;
  const size_t of_internal = space.domain.gas.is_polyatomic() ? 1 + max_axes : 0;
  const size_t at_node = fluid_unknowns + (model == Collisions::es_bgk ? triangle(max_axes) : 0) +
                         (model == Collisions::shakhov ? max_axes : 0) + of_internal;
  return rounded_up(static_cast<int>(at_node * space.nodes.size() + fluid_unknowns * space.boundary.size()),
                    pack_width<double>);
}

// As deep as half of f and 48 MB allow, on every rank. Each level holds two vectors.
size_t anderson_depth(const Discretization& space, size_t vector_size) {
  const double room = 0.5 * space.domain.elements * space.domain.nodes * space.domain.row_size() + 6e6;
  return static_cast<size_t>(-space.ranks.max(-std::clamp(room / 2 / static_cast<double>(vector_size), 6.0, 80.0)));
}

}  // namespace

Mixer::Mixer(const WholeMesh& mesh, const Sweeper& sweeper, double density)
    : mesh_(mesh),
      sweeper_(sweeper),
      density_(density),
      moments_size_(moments_size(mesh.space)),
      residual_("rarefy::residual", moments_size_ + sweeper.kept_size()),
      image_("rarefy::image", residual_.size()),
      anderson_(mesh.space.ranks, anderson_depth(mesh.space, residual_.size())) {}

void Mixer::reset(const std::vector<Conserved>& U, const std::vector<double>& knudsen) {
  knudsen_ = mesh_.own_part(knudsen);
  anderson_.forget();
  least_error_ = HUGE_VAL;
  units_ = mesh_.primitives(U);
}

Iterate Mixer::own_part(const Iterate& all) const {
  return {mesh_.own_part(all.U), mesh_.own_part(all.closure), mesh_.own_border(all.incident)};
}

template <class Visit>
void Mixer::each_unknown(Iterate& own, const Visit& visit) const {
  const Discretization& space = mesh_.space;
  const auto visit_all = [&](Point& vector, double unit, int first = 0) {
    for (int axis = first; axis < max_axes; ++axis) visit(vector[axis], unit);
  };
  const std::vector<Primitive> units = mesh_.own_part(units_);
  for (size_t i = 0; i < units.size(); ++i) {
    const Primitive& w = units[i];
    const double speed = std::sqrt(w.temperature + 0.25 * dot(w.u, w.u));
    const double pressure = w.density * speed * speed;
    const double stress_unit = pressure * std::min(30 * knudsen_[i], 1.0);
    StressAndHeat& closure = own.closure[i];
    visit(own.U[i].mass, w.density);
    visit_all(own.U[i].momentum, w.density * speed);
    visit(own.U[i].energy, 2 * pressure);
    if (space.domain.gas.collisions == Collisions::es_bgk) {
      for (double& stress : closure.stress.of) visit(stress, stress_unit);
    } else if (space.domain.gas.collisions == Collisions::shakhov) {
      visit_all(closure.heat, 2 * stress_unit * speed);
    }
    if (!space.domain.gas.is_polyatomic()) continue;
    visit(closure.internal.energy, stress_unit);
    if (space.domain.gas.collisions == Collisions::shakhov) visit_all(closure.internal.flux, 2 * stress_unit * speed);
  }
  for (size_t i = 0; i < own.incident.size(); ++i) {
    const FacePoint& point = space.boundary[i];
    const Primitive& w = units_[mesh_.node_behind(mesh_.point_of(point), 0)];
    const Law law = mesh_.conditions[space.conditions.own()[i]].law;
    const double speed = std::sqrt(w.temperature);
    const double mass = w.density * speed / root_two_pi;
    Conserved& flux = own.incident[i];
    if (law == Law::wall || law == Law::heated_wall || law == Law::mass_flow) visit(flux.mass, mass);
    if (law == Law::pressure) visit(flux.momentum.x, mass * speed);
    if (law != Law::heated_wall) continue;
    visit_all(flux.momentum, mass * speed, 1);
    visit(flux.energy, 2 * mass * w.temperature);
  }
}

void Mixer::store(const Iterate& iterate, const DeviceVector& vector) const {
  Iterate own = own_part(iterate);
  std::vector<double> entries;
  each_unknown(own, [&](double value, double unit) { entries.push_back(value / unit); });
  entries.resize(moments_size_);
  upload(Span<double*>(vector.data(), moments_size_), entries);
}

void Mixer::before_sweep() const { sweeper_.copy_kept(residual_.data() + moments_size_, density_, true); }

double Mixer::after_sweep(const Iterate& from, const Iterate& to) const {
  store(from, residual_);
  store(to, image_);
  sweeper_.copy_kept(image_.data() + moments_size_, density_, true);
  KokkosBlas::axpby(1.0, image_, -1.0, residual_);
  // Between mirrors, a few molecules take thousands of sweeps to get anywhere. The kept g counts them by the root of
  // their share, and the moments by that share itself.
  const Ranks& ranks = mesh_.space.ranks;
  const double of_moments = norm(ranks, Kokkos::subview(residual_, Kokkos::make_pair(size_t{0}, moments_size_)));
  return std::max(of_moments, 0.03 * norm(ranks, residual_)) / std::sqrt(static_cast<double>(units_.size()));
}

bool Mixer::is_stuck(double error) {
  using namespace safeguards::restart;
  if (error < std::max(progress * least_error_, above_error) || ++since_least_ == patience + plain_sweeps) {
    least_error_ = error;
    since_least_ = 0;
  }
  if (since_least_ >= patience) anderson_.forget();
  return since_least_ >= patience;
}

void Mixer::mix(Iterate& next) {
  anderson_.mix(residual_, image_);
  Iterate own = own_part(next);
  const std::vector<double> entries = download(Span<double*>(image_.data(), moments_size_));
  auto entry = entries.begin();
  each_unknown(own, [&](double& value, double unit) { value = *entry++ * unit; });
  Iterate mixed{mesh_.gathered(own.U), mesh_.gathered(own.closure), mesh_.gathered_border(own.incident)};
  for (size_t i = 0; i < mixed.U.size(); ++i) {
    const Primitive w = mesh_.space.domain.gas.primitive(mixed.U[i]);
    const Primitive plain = mesh_.space.domain.gas.primitive(next.U[i]);
    constexpr double least = safeguards::least_mixed_share;
    if (!(w.density > least * plain.density && w.temperature > least * plain.temperature)) return anderson_.forget();
  }
  next = std::move(mixed);
  sweeper_.copy_kept(image_.data() + moments_size_, density_, false);
}

}  // namespace rarefy
