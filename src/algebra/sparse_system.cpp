#include "algebra/sparse_system.hpp"

#include <fmt/format.h>

#include <Eigen/OrderingMethods>
#include <Eigen/SparseLU>
#include <algorithm>
#include <cstdint>
#include <limits>
#include <unordered_map>
#include <variant>

#include "base/errors.hpp"

namespace rarefy {
namespace {

using PointLists = std::vector<std::vector<int>>;

// With a square block of zeros for each pair of points that share a cell.
template <class Sparse>
Sparse pattern_of(const PointLists& cells, int points, int side) {
  PointLists coupled(points);
  for (const std::vector<int>& cell : cells) {
    for (const int point : cell) coupled[point].insert(coupled[point].end(), cell.begin(), cell.end());
  }
  Eigen::Index entries = 0;
  for (std::vector<int>& list : coupled) {
    std::sort(list.begin(), list.end());
    list.erase(std::unique(list.begin(), list.end()), list.end());
    entries += static_cast<Eigen::Index>(list.size()) * side * side;
  }
  Sparse pattern(side * points, side * points);
  pattern.reserve(entries);
  for (int column = 0; column < side * points; ++column) {
    pattern.startVec(column);
    for (const int point : coupled[column / side]) {
      for (int i = 0; i < side; ++i) pattern.insertBack(side * point + i, column) = 0;
    }
  }
  pattern.finalize();
  return pattern;
}

// From 0, by approximate minimum degree, which keeps the factors sparse. Returns their count.
int renumber(PointLists& cells) {
  std::unordered_map<int, int> numbers;
  for (std::vector<int>& cell : cells) {
    for (int& point : cell) point = numbers.try_emplace(point, numbers.size()).first->second;
  }
  const int count = static_cast<int>(numbers.size());
  if (count == 0) return 0;
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::AMDOrdering<int>()(pattern_of<Eigen::SparseMatrix<double>>(cells, count, 1), order);
  const Eigen::PermutationMatrix<Eigen::Dynamic> places = order.inverse();
  for (std::vector<int>& cell : cells) {
    for (int& point : cell) point = places.indices()[point];
  }
  return count;
}

}  // namespace

// Eigen factorises a copy of the matrix, and keeps it. This gives it the only one, and frees that afterwards.
template <class Offset>
class LeanLU
    : public Eigen::SparseLU<Eigen::SparseMatrix<double, Eigen::ColMajor, Offset>, Eigen::NaturalOrdering<Offset>> {
 public:
  bool factorise(const PointLists& cells, int points, int block, std::vector<double> matrices) {
    using Sparse = Eigen::SparseMatrix<double, Eigen::ColMajor, Offset>;
    pattern_of<Sparse>(cells, points, block).swap(this->m_mat);
    const double* entry = matrices.data();
    for (const std::vector<int>& cell : cells) {
      for (const int row : cell) {
        for (size_t column = 0; column < block * cell.size(); ++column) {
          double* sums = &this->m_mat.coeffRef(block * row, block * cell[column / block] + column % block);
          for (int i = 0; i < block; ++i) sums[i] += *entry++;
        }
      }
    }
    matrices = std::vector<double>();
    if (!this->m_mat.coeffs().allFinite()) return false;
    this->isSymmetric(true);
    this->setPivotThreshold(1e-6);
    this->compute(this->m_mat);
    Sparse(this->rows(), this->cols()).swap(this->m_mat);
    return this->info() == Eigen::Success;
  }
};

// Eigen does not check its offsets into the factors. By extrapolation, 32 bits overflow at 4e6 unknowns on the faces of
// a square mesh with 3 nodes, and at 2e6 with 6. Offsets of 64 bits take a tenth more of a run's memory.
constexpr int most_unknowns_for_short_offsets = 1000000;
// Its ordering has 32 bits for twice the couplings of the points, of which each has up to 42.
constexpr size_t most_listed_points = std::numeric_limits<int>::max() / 64;

struct SparseSystem::Factors {
  std::variant<LeanLU<int>, LeanLU<std::int64_t>> lu;
};

SparseSystem::SparseSystem(int block, std::vector<std::vector<int>> cells)
    : block_(block), cells_(std::move(cells)), factors_(std::make_unique<Factors>()) {
  size_t listed = 0;
  for (const std::vector<int>& cell : cells_) listed += cell.size();
  if (listed > most_listed_points) {
    throw InputError(
        fmt::format("this steady case needs a direct solve of {} points on faces, and that can index only {}. Make the "
                    "mesh coarser",
                    listed, most_listed_points));
  }
  points_ = renumber(cells_);
  if (points_ > most_unknowns_for_short_offsets / block) factors_->lu.emplace<1>();
}

SparseSystem::~SparseSystem() = default;

bool SparseSystem::factorise(std::vector<double> matrices) {
  return points_ == 0 ||
         std::visit([&](auto& lu) { return lu.factorise(cells_, points_, block_, std::move(matrices)); }, factors_->lu);
}

void SparseSystem::solve(std::vector<double>& values) const {
  if (points_ == 0) return;
  const auto each_unknown = [&](const auto& body) {
    auto value = values.begin();
    for (const std::vector<int>& cell : cells_) {
      for (const int point : cell) {
        for (int i = 0; i < block_; ++i) body(block_ * point + i, *value++);
      }
    }
  };
  Eigen::VectorXd right = Eigen::VectorXd::Zero(block_ * points_);
  each_unknown([&](int i, double value) { right[i] += value; });
  const Eigen::VectorXd solution = std::visit([&](auto& lu) { return Eigen::VectorXd(lu.solve(right)); }, factors_->lu);
  each_unknown([&](int i, double& value) { value = solution[i]; });
}

}  // namespace rarefy
