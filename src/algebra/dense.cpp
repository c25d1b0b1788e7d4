#include "algebra/dense.hpp"

#include <Eigen/LU>

namespace rarefy {

std::vector<double> solve_dense(const std::vector<double>& matrix, const std::vector<double>& right) {
  using Given = Eigen::Map<const Eigen::MatrixXd>;
  const auto size = static_cast<Eigen::Index>(std::lround(std::sqrt(matrix.size())));
  const Eigen::MatrixXd a = Given(matrix.data(), size, size);
  const Eigen::MatrixXd b = Given(right.data(), size, static_cast<Eigen::Index>(right.size()) / size);
  const Eigen::MatrixXd x = Eigen::PartialPivLU<Eigen::MatrixXd>(a).solve(b);
  return {x.data(), x.data() + x.size()};
}

}  // namespace rarefy
