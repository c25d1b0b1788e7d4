#include "algebra/hybrid_system.hpp"

#include <Eigen/LU>
#include <Eigen/OrderingMethods>
#include <Eigen/SparseLU>
#include <algorithm>
#include <cstdint>
#include <optional>

namespace rarefy {
namespace {

// For each point, those that share an element with it, in rising order.
std::vector<std::vector<int>> coupled_points(const std::vector<int>& points, size_t per_element) {
  std::vector<std::vector<int>> coupled(*std::max_element(points.begin(), points.end()) + 1);
  for (size_t i = 0; i < points.size(); ++i) {
    const int* first = &points[i - i % per_element];
    coupled[points[i]].insert(coupled[points[i]].end(), first, first + per_element);
  }
  for (std::vector<int>& list : coupled) {
    std::sort(list.begin(), list.end());
    list.erase(std::unique(list.begin(), list.end()), list.end());
  }
  return coupled;
}

// With a square block of zeros for each coupled pair.
template <class Sparse>
Sparse pattern_of(const std::vector<std::vector<int>>& coupled, int side) {
  const int size = side * static_cast<int>(coupled.size());
  Eigen::Index entries = 0;
  for (const std::vector<int>& list : coupled) entries += static_cast<Eigen::Index>(list.size()) * side * side;
  Sparse pattern(size, size);
  pattern.reserve(entries);
  for (int column = 0; column < size; ++column) {
    pattern.startVec(column);
    for (const int point : coupled[column / side]) {
      for (int i = 0; i < side; ++i) pattern.insertBack(side * point + i, column) = 0;
    }
  }
  pattern.finalize();
  return pattern;
}

// By approximate minimum degree, which keeps the factors sparse.
void renumber(std::vector<int>& points, size_t per_element) {
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::AMDOrdering<int>()(pattern_of<Eigen::SparseMatrix<double>>(coupled_points(points, per_element), 1), order);
  const Eigen::PermutationMatrix<Eigen::Dynamic> places = order.inverse();
  for (int& point : points) point = places.indices()[point];
}

}  // namespace

struct Structure {
  int block, elements, inner, outer;
  std::vector<int> points;

  [[nodiscard]] int global(size_t element, int i) const {
    return block * points[element * outer / block + i / block] + i % block;
  }
};

// An element's matrix is [A B; C D], with A for its nodes.
template <class Real, class Offset = int>
class Elimination {
 public:
  explicit Elimination(const Structure& structure) : of_(structure), elements_(structure.elements) {
    lu_.isSymmetric(true);
    lu_.setPivotThreshold(Real(1e-6));
  }

  bool factorise(const HybridSystem::Fill& fill) {
    const int block = of_.block;
    const int inner = of_.inner;
    const int outer = of_.outer;
    auto faces = pattern_of<Sparse>(coupled_points(of_.points, outer / block), block);
    Eigen::MatrixXd given(inner + outer, inner + outer);
    Matrix matrix;
    Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> right(inner,
                                                                               inner + outer);  // the quicker way
    Matrix schur;
    for (int e = 0; e < of_.elements; ++e) {
      Element& element = elements_[e];
      fill(e, given.data());
      matrix = given.cast<Real>();
      right.leftCols(inner).setIdentity();
      right.rightCols(outer) = matrix.topRightCorner(inner, outer);
      element.solved = right = Eigen::PartialPivLU<Matrix>(matrix.topLeftCorner(inner, inner)).solve(right);
      element.c = matrix.bottomLeftCorner(outer, inner);
      schur = matrix.bottomRightCorner(outer, outer);
      schur.noalias() -= element.c * element.solved.rightCols(outer);
      if (!schur.allFinite()) return false;
      for (int column = 0; column < outer; ++column) {
        for (int row = 0; row < outer; row += block) {
          Real* entries = &faces.coeffRef(of_.global(e, row), of_.global(e, column));
          for (int i = 0; i < block; ++i) entries[i] += schur(row + i, column);
        }
      }
    }
    lu_.consume(faces);
    return lu_.info() == Eigen::Success;
  }

  void solve(double* values) const {
    Eigen::Map<Eigen::MatrixXd> all(values, of_.inner + of_.outer, of_.elements);
    Vector right = Vector::Zero(lu_.rows());
    Vector inside(of_.inner);
    Vector around(of_.outer);
    for (int e = 0; e < of_.elements; ++e) {
      const Vector own = all.col(e).cast<Real>();
      inside.noalias() = elements_[e].solved.leftCols(of_.inner) * own.head(of_.inner);
      all.col(e).head(of_.inner) = inside.template cast<double>();
      around.noalias() = elements_[e].c * inside;
      for (int i = 0; i < of_.outer; ++i) right[of_.global(e, i)] += own[of_.inner + i] - around[i];
    }
    const Vector at_faces = lu_.solve(right);
    for (int e = 0; e < of_.elements; ++e) {
      for (int i = 0; i < of_.outer; ++i) all(of_.inner + i, e) = around[i] = at_faces[of_.global(e, i)];
      inside.noalias() = elements_[e].solved.rightCols(of_.outer) * around;
      all.col(e).head(of_.inner) -= inside.template cast<double>();
    }
  }

 private:
  using Sparse = Eigen::SparseMatrix<Real, Eigen::ColMajor, Offset>;
  using Matrix = Eigen::MatrixX<Real>;
  using Vector = Eigen::VectorX<Real>;

  struct Element {
    Matrix solved;  // [A^-1, A^-1 B]
    Matrix c;
  };

  // Eigen factorises a copy of the matrix, and keeps it. This gives it the only one, and frees that afterwards.
  class LeanLU : public Eigen::SparseLU<Sparse, Eigen::NaturalOrdering<Offset>> {
   public:
    void consume(Sparse& matrix) {
      this->m_mat.swap(matrix);
      this->compute(this->m_mat);
      Sparse(this->rows(), this->cols()).swap(this->m_mat);
    }
  };

  const Structure& of_;
  std::vector<Element> elements_;
  LeanLU lu_;
};

// Round-off spoils the smoothest solutions first, so floats must give back a solution of all ones. An even error does
// not count: in a closed vessel the equations leave the level of the density almost free.
static bool factorise_and_test(Elimination<float>& floats, const Structure& of, const HybridSystem::Fill& fill) {
  const int size = of.inner + of.outer;
  Eigen::MatrixXd ones(size, of.elements);
  const bool has_factors = floats.factorise([&](int element, double* matrix) {
    fill(element, matrix);
    ones.col(element) = Eigen::Map<Eigen::MatrixXd>(matrix, size, size).rowwise().sum();
  });
  if (!has_factors) return false;
  floats.solve(ones.data());
  const Eigen::Map<Eigen::MatrixXd> by_unknown(ones.data(), of.block, ones.size() / of.block);
  const double spread = (by_unknown.rowwise().maxCoeff() - by_unknown.rowwise().minCoeff()).maxCoeff();
  return ones.allFinite() && spread < 0.02;
}

// Eigen does not check its offsets into the factors. By extrapolation, 32 bits overflow at 4e6 unknowns on the faces of
// a square mesh with 3 nodes, and at 2e6 with 6. Offsets of 64 bits take a tenth more of a run's memory.
constexpr int most_unknowns_for_short_offsets = 1000000;

struct HybridSystem::Factors {
  Structure structure;
  std::optional<Elimination<float>> floats;  // one of these three
  std::optional<Elimination<double>> doubles;
  std::optional<Elimination<double, std::int64_t>> large;
};

HybridSystem::HybridSystem(int block, int elements, int nodes, std::vector<int> points, bool tries_floats)
    : factors_(std::make_unique<Factors>()) {
  const size_t per_element = points.size() / elements;
  renumber(points, per_element);
  const bool is_large = *std::max_element(points.begin(), points.end()) > most_unknowns_for_short_offsets / block;
  factors_->structure = {block, elements, block * nodes, block * static_cast<int>(per_element), std::move(points)};
  if (is_large) {
    factors_->large.emplace(factors_->structure);
  } else if (tries_floats) {
    factors_->floats.emplace(factors_->structure);
  }
}

HybridSystem::~HybridSystem() = default;

bool HybridSystem::factorise(const Fill& fill) {
  auto& [structure, floats, doubles, large] = *factors_;
  if (large) return large->factorise(fill);
  if (floats && factorise_and_test(*floats, structure, fill)) return true;
  floats.reset();
  if (!doubles) doubles.emplace(structure);
  return doubles->factorise(fill);
}

void HybridSystem::solve(double* values) const {
  const auto& [structure, floats, doubles, large] = *factors_;
  if (large) return large->solve(values);
  floats ? floats->solve(values) : doubles->solve(values);
}

}  // namespace rarefy
