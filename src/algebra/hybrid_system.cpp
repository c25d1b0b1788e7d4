#include "algebra/hybrid_system.hpp"

#include <Eigen/LU>
#include <Eigen/OrderingMethods>
#include <Eigen/SparseLU>
#include <algorithm>

namespace rarefy {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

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
Sparse pattern_of(const std::vector<std::vector<int>>& coupled, int block) {
  const int size = block * static_cast<int>(coupled.size());
  Eigen::Index entries = 0;
  for (const std::vector<int>& list : coupled) entries += static_cast<Eigen::Index>(list.size()) * block * block;
  Sparse pattern(size, size);
  pattern.reserve(entries);
  for (int column = 0; column < size; ++column) {
    pattern.startVec(column);
    for (const int point : coupled[column / block]) {
      for (int i = 0; i < block; ++i) pattern.insertBack(block * point + i, column) = 0;
    }
  }
  pattern.finalize();
  return pattern;
}

// By approximate minimum degree, which keeps the factors sparse.
void renumber(std::vector<int>& points, size_t per_element) {
  Eigen::PermutationMatrix<Eigen::Dynamic> order;
  Eigen::AMDOrdering<int>()(pattern_of(coupled_points(points, per_element), 1), order);
  const Eigen::PermutationMatrix<Eigen::Dynamic> places = order.inverse();
  for (int& point : points) point = places.indices()[point];
}

}  // namespace

// An element's matrix is [A B; C D], with A for its nodes.
struct HybridSystem::Factors {
  struct Element {
    Eigen::MatrixXd solved;  // [A^-1, A^-1 B]
    Eigen::MatrixXd c;
  };

  // Eigen factorises a copy of the matrix, and keeps it. This gives it the only one, and frees that afterwards.
  class LeanLU : public Eigen::SparseLU<Sparse, Eigen::NaturalOrdering<int>> {
   public:
    void consume(Sparse& matrix) {
      m_mat.swap(matrix);
      compute(m_mat);
      Sparse(rows(), cols()).swap(m_mat);
    }
  };

  [[nodiscard]] int global(size_t element, int i) const {
    return block * points[element * outer / block + i / block] + i % block;
  }

  int inner = 0, outer = 0;
  std::vector<int> points;
  std::vector<Element> elements;
  LeanLU lu;
};

HybridSystem::HybridSystem(int elements, int nodes, std::vector<int> points) : factors_(std::make_unique<Factors>()) {
  const size_t per_element = points.size() / elements;
  renumber(points, per_element);
  factors_->inner = block * nodes;
  factors_->outer = block * static_cast<int>(per_element);
  factors_->points = std::move(points);
  factors_->elements.resize(elements);
  factors_->lu.isSymmetric(true);
  factors_->lu.setPivotThreshold(1e-6);
}

HybridSystem::~HybridSystem() = default;

bool HybridSystem::factorise(const std::function<void(int, double*)>& fill) {
  Factors& own = *factors_;
  const int inner = own.inner;
  const int outer = own.outer;
  Sparse faces = pattern_of(coupled_points(own.points, outer / block), block);
  Eigen::MatrixXd matrix(inner + outer, inner + outer);
  Eigen::MatrixXd right(inner, inner + outer);
  Eigen::MatrixXd schur;
  for (size_t e = 0; e < own.elements.size(); ++e) {
    Factors::Element& element = own.elements[e];
    fill(static_cast<int>(e), matrix.data());
    right.leftCols(inner).setIdentity();
    right.rightCols(outer) = matrix.topRightCorner(inner, outer);
    element.solved = Eigen::PartialPivLU<Eigen::MatrixXd>(matrix.topLeftCorner(inner, inner)).solve(right);
    element.c = matrix.bottomLeftCorner(outer, inner);
    schur = matrix.bottomRightCorner(outer, outer);
    schur.noalias() -= element.c * element.solved.rightCols(outer);
    if (!schur.allFinite()) return false;
    for (int column = 0; column < outer; ++column) {
      for (int row = 0; row < outer; row += block) {
        double* entries = &faces.coeffRef(own.global(e, row), own.global(e, column));
        for (int i = 0; i < block; ++i) entries[i] += schur(row + i, column);
      }
    }
  }
  own.lu.consume(faces);
  return own.lu.info() == Eigen::Success;
}

void HybridSystem::solve(double* values) const {
  const Factors& own = *factors_;
  Eigen::Map<Eigen::MatrixXd> all(values, own.inner + own.outer, static_cast<Eigen::Index>(own.elements.size()));
  Eigen::VectorXd right = Eigen::VectorXd::Zero(own.lu.rows());
  Eigen::VectorXd inside(own.inner);
  for (int e = 0; e < all.cols(); ++e) {
    inside.noalias() = own.elements[e].solved.leftCols(own.inner) * all.col(e).head(own.inner);
    all.col(e).head(own.inner) = inside;
    all.col(e).tail(own.outer).noalias() -= own.elements[e].c * inside;
    for (int i = 0; i < own.outer; ++i) right[own.global(e, i)] += all(own.inner + i, e);
  }
  const Eigen::VectorXd at_faces = own.lu.solve(right);
  for (int e = 0; e < all.cols(); ++e) {
    for (int i = 0; i < own.outer; ++i) all(own.inner + i, e) = at_faces[own.global(e, i)];
    all.col(e).head(own.inner).noalias() -= own.elements[e].solved.rightCols(own.outer) * all.col(e).tail(own.outer);
  }
}

}  // namespace rarefy
