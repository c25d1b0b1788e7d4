#include "solver/steady/linear/hybrid_system.hpp"

#include <fmt/format.h>

namespace rarefy {

using namespace kernels;

namespace {

// Beyond these, the sparse LU would take gigabytes more than the run was checked for.
constexpr int most_elements_to_fall_back = 20000;

int points_of_element(const Domain& domain) { return 2 * domain.axes * domain.lines; }

List<Segment> vector_of(const Domain& domain, int nodes) {
  return List<Segment>("rarefy::fluid_vector", domain.elements * (nodes + points_of_element(domain)));
}

}  // namespace

HybridSystem::HybridSystem(const Discretization& space, double tolerance)
    : right(vector_of(space.domain, space.domain.nodes)),
      jumps(vector_of(space.domain, 0)),
      solution(vector_of(space.domain, space.domain.nodes)),
      space_(space),
      tolerance_(tolerance),
      elements_(std::vector<CellMatrices::Size>(space.domain.elements,
                                                {space.domain.nodes, points_of_element(space.domain)})),
      reduced_(elements_.new_vector()) {
  if (tolerance > 0)
    multigrid_.emplace(space.ranks, CellGraph(*space.problem.mesh, space.partition), space.domain.lines, elements());
}

bool HybridSystem::factorise() {
  elements_.condense(space_.loops);
  if (!multigrid_) return factorise_directly();
  direct_.reset();
  return multigrid_->factorise(space_.loops);
}

bool HybridSystem::factorise_directly() {
  if (!direct_)
    direct_.emplace(space_.ranks, CellGraph(*space_.problem.mesh, space_.partition), space_.domain.lines, elements());
  return direct_->factorise();
}

void HybridSystem::solve() {
  elements_.reduce(right.data(), reduced_.data(), jumps.data());
  const Segment* on_faces = reduced_.data() + elements().inner;
  Segment* found = solution.data() + elements().inner;
  if (!direct_) {
    const auto [steps, residual] = multigrid_->solve(on_faces, found, tolerance_);
    // A right side that is not finite takes no step, and is the caller's to report.
    if (steps > 0 && !(residual <= std::max(tolerance_, 1e-4))) {
      const bool is_small = space_.problem.mesh->elements() <= most_elements_to_fall_back;
      if (is_small ? !factorise_directly() : !(residual < 0.5)) {
        throw SolutionError(fmt::format(
            "no steady state: the linearised fluid equations could not be solved. After {} steps of multigrid, their "
            "residual was {:.2g} of the first. Start from a gas that is nearer the answer, or give time.end to see "
            "whether the flow settles",
            steps, residual));
      }
    }
  }
  if (direct_) direct_->solve(on_faces, found);
  elements_.expand(reduced_.data(), solution.data());
}

}  // namespace rarefy
