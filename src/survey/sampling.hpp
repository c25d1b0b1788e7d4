// Evaluates a case's formulas on the mesh: to check their values, and to survey the gas. Each rank takes its own run of
// the elements, so all ranks must make these calls.
#pragma once

#include "settings/settings.hpp"
#include "survey/gas_survey.hpp"

namespace rarefy {

class Sampling {
 public:
  Sampling(Settings& settings, const Ranks& ranks, const Problem& problem);

  void check_knudsen() const;

  // How far outside a fixed boundary or an outflow to read the initial state, so that a jump at the very border gives
  // its outer value.
  [[nodiscard]] double offset_of_fixed(int boundary) const;

  // Complains of what is not physical, and gives this rank's part of the survey.
  [[nodiscard]] GasSurvey survey_initial_gas() const;

  // Its samples lie at the nodes and outside fixed boundaries; unless f is given.
  void each_initial_sample(const SampleVisitor& visit) const;

  [[nodiscard]] const Part& part() const { return part_; }

 private:
  using ElementVisitor = std::function<void(int element, const std::vector<GasSample>& at_nodes)>;

  [[nodiscard]] GasSample at_node(int element, int node) const;
  [[nodiscard]] GasSample outside(const FacePoint& point) const;
  [[nodiscard]] bool is_fixed(int boundary) const {
    return boundary >= 0 && problem_.conditions[boundary].type == BoundaryType::fixed;
  }
  void each_element(const ElementVisitor& visit) const;
  void survey_slopes(int element, const std::vector<GasSample>& at_nodes, GasSurvey& survey) const;

  Settings& settings_;
  const Ranks& ranks_;
  const Problem& problem_;
  NodalMesh nodal_;
  Part part_;
  std::vector<FacePoint> border_;  // this rank's
};

}  // namespace rarefy
