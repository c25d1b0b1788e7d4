#include "sight/panel_choice.hpp"

#include <numeric>
#include <optional>

#include "mesh/nodal_basis.hpp"

namespace rarefy {
namespace {

// Gauss rules of one order. The panels' errors add up as squares, so that none counts on another to cancel it.
class PanelSplitter {
 public:
  PanelSplitter(const Sightlines& sight, int order) : sight_(sight), gauss_(order) {
    const double widest = std::min(order * order / 16.0, 2.0) * M_PI / 4;  // for the Maxwellians
    // The mesh smears each direction of a beam a little. One that carried much would spill onto a finer target.
    const double spacing = (sight.has_beam() ? 2.5 : 7.5) * one_degree;
    const std::vector<double> walls = cuts_at_walls(sight);
    for (size_t i = 0; i + 1 < walls.size(); ++i) {
      const double width = walls[i + 1] - walls[i];
      const int parts = static_cast<int>(std::ceil(width / std::min(widest, order * spacing) - 1e-9));
      for (int part = 0; part < parts; ++part)
        panels_.push_back(panel(walls[i] + width * part / parts, walls[i] + width * (part + 1) / parts));
    }
  }

  [[nodiscard]] Panels result() const {
    Panels found{{0}, static_cast<int>(panels_.size()) * gauss_.size(), 0};
    for (const Panel& panel : panels_) found.cuts.push_back(panel.to);
    for (const double square : squares()) found.error = std::max(found.error, std::sqrt(square));
    return found;
  }

  // Splits the panel that harms the worst integral most, at the place that does the most good.
  void split() {
    const std::vector<double> all = squares();
    const size_t worst = std::max_element(all.begin(), all.end()) - all.begin();
    const auto chosen = std::max_element(panels_.begin(), panels_.end(), [&](const Panel& a, const Panel& b) {
      return a.squares[worst] < b.squares[worst];
    });
    std::array<Panel, 2> best;
    double least = HUGE_VAL;
    constexpr int places = 16;
    for (int i = 1; i < places; ++i) {
      const double cut = chosen->from + (chosen->to - chosen->from) * i / places;
      const std::array<Panel, 2> halves{panel(chosen->from, cut), panel(cut, chosen->to)};
      double harm = 0;
      for (size_t k = 0; k < all.size(); ++k)
        harm += std::sqrt(std::max(all[k] - chosen->squares[k] + halves[0].squares[k] + halves[1].squares[k], 0.5));
      if (harm < least) best = halves;
      least = std::min(least, harm);
    }
    *chosen = best[1];
    panels_.insert(chosen, best[0]);
  }

 private:
  struct Panel {
    double from = 0, to = 0;
    std::vector<double> squares;  // of its errors
  };

  // The lines only resemble the computed flow, so an error that is small by luck must not count. A panel takes the
  // worst of its own errors, and of those that it has when it is a little shorter at either end.
  [[nodiscard]] Panel panel(double from, double to) const {
    Panel made{from, to, squares_between(from, to)};
    const double less = 0.3 * (to - from) / gauss_.size();
    const std::vector<double> later = squares_between(from + less, to);
    const std::vector<double> earlier = squares_between(from, to - less);
    for (size_t k = 0; k < later.size(); ++k) made.squares[k] = std::max({made.squares[k], later[k], earlier[k]});
    return made;
  }

  [[nodiscard]] std::vector<double> squares_between(double from, double to) const {
    std::vector<double> angles = gauss_.points();
    std::vector<double> weights = gauss_.weights();
    for (double& angle : angles) angle = from + (to - from) * (angle + 0.5);
    for (double& weight : weights) weight *= to - from;
    Sightlines::Errors errors = sight_.errors(from, to, angles, weights);
    for (double& error : errors) error *= error;
    return errors;
  }

  [[nodiscard]] std::vector<double> squares() const {
    std::vector<double> sums(panels_.front().squares.size());
    for (const Panel& panel : panels_)
      std::transform(sums.begin(), sums.end(), panel.squares.begin(), sums.begin(), std::plus<>());
    return sums;
  }

  const Sightlines& sight_;
  NodalBasis gauss_;
  std::vector<Panel> panels_;
};

}  // namespace

std::vector<double> cuts_at_walls(const Sightlines& sight) {
  constexpr double narrowest = 1e-3;
  std::vector<double> walls = sight.wall_angles();
  std::sort(walls.begin(), walls.end());
  std::vector<double> cuts{0};
  for (const double angle : walls) {
    if (angle > cuts.back() + narrowest && angle < M_PI / 2 - narrowest) cuts.push_back(angle);
  }
  cuts.push_back(M_PI / 2);
  return cuts;
}

Panels choose_panels(const Sightlines& sight, int most_directions) {
  const auto rank = [&](const Panels& of) {
    return std::tuple(std::max(of.directions, most_directions), std::max(of.error, 1.0), of.directions, of.error);
  };
  std::optional<Panels> best;
  for (const int order : {3, 4, 6, 8, 12}) {
    for (PanelSplitter splitter(sight, order);; splitter.split()) {
      const Panels found = splitter.result();
      if (!best || rank(found) < rank(*best)) best = found;
      if (found.error <= 1 ||
          found.directions + order > (best->error <= 1 ? std::min(best->directions, most_directions) : most_directions))
        break;
    }
  }
  return *best;
}

}  // namespace rarefy
