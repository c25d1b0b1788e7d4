#include "sight/sightlines.hpp"

#include <map>
#include <numeric>

#include "algebra/dense.hpp"

namespace rarefy {
namespace {

constexpr double quarter_turn = M_PI / 2;

// The errors allowed, relative to each integral.
constexpr double wall_tolerance = 0.002, boundary_tolerance = 0.007, spot_tolerance = 0.015;
constexpr double least_boundary_share = 1e-6, least_spot_share = 1e-3;  // of the beam
constexpr double widest_beam = 0.3;                                     // in radians, as seen from where it lands
constexpr double long_wall = 3;                                         // in mean lengths of flight from it

// A fast molecule flies further between collisions. These are in thermal speeds.
constexpr std::array<double, 2> speeds{1, 2.5};

// The square of a flight's length. Collisions make it grow only in proportion, as in a random walk.
double spread_over(double length, double free_path) {
  const double x = length / free_path;
  return x < 1e-3 ? length * length : 2 * free_path * free_path * (x + std::expm1(-x));
}

// Calls chord(from, to, width, length) for the flights at this angle from the grid's x, in all four quarters.
template <class Chord>
void trace_quarters(const Outline& outline, const Rotation& grid, double angle, const Chord& chord) {
  for (const double sign : {1, -1}) {
    outline.trace(grid(Point{std::cos(angle), sign * std::sin(angle)}),
                  [&](int first, int last, double width, double length) {
                    chord(first, last, width, length);
                    chord(last, first, width, length);
                  });
  }
}

// A first look, along evenly spread directions.
struct Exchange {
  explicit Exchange(const Scene& scene)
      : count(scene.outline.pieces.size()), views(count * count), flown(count), seen(count) {
    constexpr int directions = 64;
    for (int i = 0; i < directions; ++i) {
      trace_quarters(scene.outline, scene.grid, quarter_turn * (i + 0.5) / directions,
                     [&](int from, int to, double width, double length) {
                       views[from * count + to] += width;
                       seen[to] += width;
                       flown[to] += width * length;
                     });
    }
    for (size_t i = 0; i < views.size(); ++i) views[i] /= std::max(seen[i % count], 1e-300);
  }

  // Whether most of what a piece sees is far darker than the light that reaches it. In a channel it is not.
  [[nodiscard]] bool is_in_dark(size_t piece, double incident, const std::vector<double>& brightness) const {
    double dark = 0;
    for (size_t from = 0; from < count; ++from)
      dark += brightness[from] < 0.25 * incident ? views[from * count + piece] : 0;
    return dark > 0.5;
  }

  size_t count;
  std::vector<double> views;        // (from, to): the share of the latter's view
  std::vector<double> flown, seen;  // (piece): their ratio is the mean length of flight
};

// What each piece sends in: B = emitted + returned (views B). None, unless that makes a beam: the gas must have dark
// parts, and leave the bright ones without colliding.
std::vector<double> brightness_in_beam(const Scene& scene, const Exchange& exchange) {
  const std::vector<Outline::Piece>& pieces = scene.outline.pieces;
  const size_t count = pieces.size();
  std::vector<double> matrix(count * count);
  std::vector<double> emitted;
  for (size_t to = 0; to < count; ++to) {
    const Glow glow = scene.glows[pieces[to].number];
    emitted.push_back(glow.emitted);
    for (size_t from = 0; from < count; ++from)
      matrix[from * count + to] = (from == to ? 1 + 1e-12 : 0) - glow.returned * exchange.views[from * count + to];
  }
  std::vector<double> brightness = solve_dense(matrix, emitted);
  const auto [darkest, brightest] = std::minmax_element(brightness.begin(), brightness.end());
  double absorbed = 0;
  for (size_t to = 0; to < count; ++to) {
    double incident = 0;
    for (size_t from = 0; from < count; ++from) incident += exchange.views[from * count + to] * brightness[from];
    absorbed += pieces[to].length() * std::max(incident - brightness[to], 0.0);
  }
  const double aperture = absorbed / *brightest;  // the width of a hole that would pass as much
  if (!(*darkest < 0.5 * *brightest && scene.least_free_path > 2 * aperture)) return {};
  return brightness;
}

// (stretch): whether it is a long wall. About an axis those lie along it, as the grid does.
std::vector<bool> find_long_walls(const Scene& scene, const Exchange& exchange) {
  const Outline& outline = scene.outline;
  std::vector<std::array<double, 3>> sums(outline.stretches);
  for (size_t i = 0; i < exchange.count; ++i) {
    auto& [length, flown, seen] = sums[outline.pieces[i].stretch];
    length += scene.glows[outline.pieces[i].number].returned > 0 ? outline.pieces[i].length() : 0;
    flown += exchange.flown[i];
    seen += exchange.seen[i];
  }
  std::vector<bool> is_long;
  is_long.reserve(sums.size());
  for (const auto& [length, flown, seen] : sums)
    is_long.push_back(!scene.is_axisymmetric && length * seen > long_wall * flown &&
                      scene.longest_free_path * seen > 0.02 * flown);
  return is_long;
}

// About an axis, each straight line lies in a plane beside it. These planes stand for all, each for some depth.
struct Slice {
  Outline outline;
  double depth;
};

std::vector<Slice> slices_of(const Scene& scene, const std::vector<double>& brightness) {
  const Outline& outline = scene.outline;
  if (!scene.is_axisymmetric) return {{outline, 1}};
  const double brightest = *std::max_element(brightness.begin(), brightness.end());
  double source = 0;  // its radius
  double lit = 0;
  for (size_t i = 0; i < brightness.size(); ++i) {
    const double radius = std::max(outline.pieces[i].from.y, outline.pieces[i].to.y);
    if (brightness[i] > 0.9 * brightest) source = std::max(source, radius);
    if (brightness[i] > least_boundary_share * brightest) lit = std::max(lit, radius);
  }
  constexpr int count = 6;  // across the source, crowded at its rim
  std::vector<Slice> slices;
  slices.reserve(count);
  constexpr double step = quarter_turn / count;
  for (int i = 0; i < count; ++i)
    slices.push_back({outline.slice(source * std::sin((i + 0.5) * step)), source * std::cos((i + 0.5) * step) * step});
  for (int i = 0; source * std::exp2(i) < 0.99 * lit; ++i) {
    const double inner = source * std::exp2(i);
    const double depth = std::min(inner, lit - inner);
    slices.push_back({outline.slice(inner + depth / 2), depth});
  }
  return slices;
}

// Some entries of a row, which make one integral.
struct Target {
  std::vector<size_t> entries;
  double tolerance = 0;
};

}  // namespace

Sightlines::Sightlines(const Scene& scene) {
  const Outline& outline = scene.outline;
  const Exchange exchange(scene);
  const std::vector<double> brightness = brightness_in_beam(scene, exchange);
  const std::vector<bool> is_long = find_long_walls(scene, exchange);
  if (brightness.empty() && std::count(is_long.begin(), is_long.end(), true) == 0) return;
  for (const Outline::Straight& wall : outline.straights) {
    const Point along = scene.grid.inverse()(wall.to - wall.from);
    if (is_long[wall.stretch]) wall_angles_.push_back(std::atan2(std::abs(along.y), std::abs(along.x)));
  }

  // A row has the stretches at each speed first, and then what reaches each piece. About an axis, a direction stands
  // for a cone.
  const std::vector<Slice> slices = slices_of(scene, brightness);
  const size_t first_piece = speeds.size() * outline.stretches;
  tabulate([&](double angle) {
    Row row(first_piece + brightness.size());
    const double cone = scene.is_axisymmetric ? 2 * std::sin(angle) : 1;
    for (const Slice& slice : slices) {
      trace_quarters(slice.outline, scene.grid, angle, [&](int from, int to, double width, double length) {
        const int stretch = outline.pieces[to].stretch;
        for (size_t k = 0; is_long[stretch] && k < speeds.size(); ++k)
          row[stretch * speeds.size() + k] += width * spread_over(length, speeds[k] * scene.longest_free_path);
        if (!brightness.empty()) row[first_piece + to] += cone * slice.depth * width * brightness[from];
      });
    }
    return row;
  });

  const Row totals = integrated_.back();
  const auto sum_of = [](const Target& target, const Row& row) {
    double sum = 0;
    for (const size_t entry : target.entries) sum += row[entry];
    return sum;
  };
  const auto is_narrowly_lit = [&](const Target& target) {
    double peak = 0;
    for (const Row& row : rows_) peak = std::max(peak, sum_of(target, row));
    return sum_of(target, totals) < 0.5 * widest_beam * peak;
  };
  std::vector<Target> targets;
  for (size_t entry = 0; entry < first_piece; ++entry) {
    if (is_long[entry / speeds.size()]) targets.push_back({{entry}, wall_tolerance});
  }
  double beam = 0;
  std::map<int, Target> boundaries;
  std::vector<bool> is_in_dark(totals.size());
  for (size_t i = 0; i < brightness.size(); ++i) {
    const Outline::Piece& piece = outline.pieces[i];
    const double view = piece.length() * (scene.is_axisymmetric ? M_PI * std::abs(piece.from.y + piece.to.y) / 2 : 2);
    beam += std::max(totals[first_piece + i] - view * brightness[i], 0.0);
    is_in_dark[first_piece + i] = exchange.is_in_dark(i, totals[first_piece + i] / view, brightness);
    boundaries[piece.boundary].entries.push_back(first_piece + i);
  }
  const double least_spot = least_spot_share * beam / (outline.is_unfolded ? 2 : 1);
  const auto lies_in_dark = [&](const Target& target) {
    return std::any_of(target.entries.begin(), target.entries.end(), [&](size_t entry) { return is_in_dark[entry]; });
  };
  for (auto& [number, whole] : boundaries) {
    if (!(sum_of(whole, totals) > least_boundary_share * beam)) continue;
    whole.tolerance = boundary_tolerance;
    targets.push_back(whole);
    has_beam_ = has_beam_ || (is_narrowly_lit(whole) && lies_in_dark(whole));
    Target spot{{}, spot_tolerance};
    for (const size_t entry : whole.entries) {
      if (totals[entry] >= least_spot) spot.entries.clear();  // it counts alone
      spot.entries.push_back(entry);
      if (sum_of(spot, totals) < least_spot) continue;
      if (is_narrowly_lit(spot)) {
        targets.push_back(spot);
        has_beam_ = has_beam_ || lies_in_dark(spot);
      }
      spot.entries.clear();
    }
  }

  integrals_ = targets.size();
  for (std::vector<Row>* table : {&rows_, &integrated_}) {
    for (Row& row : *table) {
      Row of_targets;
      for (const Target& target : targets)
        of_targets.push_back(sum_of(target, row) / (target.tolerance * sum_of(target, totals)));
      row = of_targets;
    }
  }
}

// At even steps, which are halved where an entry bends by much beside its own integral.
void Sightlines::tabulate(const std::function<Row(double)>& row_at) {
  constexpr int steps = 720;
  constexpr size_t most_rows = 3000;
  std::map<double, Row> table;
  for (int i = 0; i <= steps; ++i) table[quarter_turn * i / steps] = row_at(quarter_turn * i / steps);
  for (int level = 0;; ++level) {
    angles_.clear();
    rows_.clear();
    for (const auto& [angle, row] : table) {
      angles_.push_back(angle);
      rows_.push_back(row);
    }
    integrated_.assign(1, Row(rows_[0].size()));
    for (size_t i = 1; i < rows_.size(); ++i) {
      Row sums = integrated_.back();
      for (size_t k = 0; k < sums.size(); ++k)
        sums[k] += 0.5 * (angles_[i] - angles_[i - 1]) * (rows_[i - 1][k] + rows_[i][k]);
      integrated_.push_back(sums);
    }
    if (level == 6) return;
    for (size_t i = 0; i < rows_.size() && table.size() < most_rows; ++i) {
      const size_t before = i == 0 ? 1 : i - 1;  // the integrands are even about both ends
      const size_t after = i + 1 == rows_.size() ? i - 1 : i + 1;
      const double left = std::abs(angles_[i] - angles_[before]);
      const double right = std::abs(angles_[after] - angles_[i]);
      bool is_bent = false;
      for (size_t k = 0; k < rows_[i].size() && !is_bent; ++k) {
        const double bend = right * (rows_[i][k] - rows_[before][k]) + left * (rows_[i][k] - rows_[after][k]);
        is_bent = std::abs(bend) > 2e-3 * integrated_.back()[k];
      }
      for (const size_t other : {before, after}) {
        const double middle = (angles_[i] + angles_[other]) / 2;
        if (is_bent && table.count(middle) == 0) table[middle] = row_at(middle);
      }
    }
    if (table.size() == rows_.size()) return;
  }
}

void Sightlines::add(double angle, double weight, bool is_integrated, Row& sums) const {
  const size_t i = std::upper_bound(angles_.begin() + 1, angles_.end() - 1, angle) - angles_.begin() - 1;
  const double beyond = angle - angles_[i];
  const double share = beyond / (angles_[i + 1] - angles_[i]);
  for (size_t k = 0; k < sums.size(); ++k) {
    const double value = rows_[i][k] + share * (rows_[i + 1][k] - rows_[i][k]);
    sums[k] += weight * (is_integrated ? integrated_[i][k] + 0.5 * beyond * (rows_[i][k] + value) : value);
  }
}

Sightlines::Errors Sightlines::errors(double from, double to, const std::vector<double>& angles,
                                      const std::vector<double>& weights) const {
  Errors sums(integrals_);
  if (integrals_ == 0) return sums;
  add(from, 1, true, sums);
  add(to, -1, true, sums);
  for (size_t i = 0; i < angles.size(); ++i) add(angles[i], weights[i], false, sums);
  return sums;
}

}  // namespace rarefy
