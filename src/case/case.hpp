// TOML and formulas in, one checked Case out.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/ranks.hpp"
#include "model/forecast.hpp"
#include "model/gpu.hpp"
#include "model/problem.hpp"

namespace rarefy {

// A case as it was given.
struct CaseSource {
  std::string text;
  std::string name = "case";                    // for messages; mesh.file is relative to its folder
  std::vector<std::string> overrides{};         // "section.key=value"
  std::map<std::string, ScalarField> fields{};  // in place of formulas, by key: "initial.density"
  const Ranks* ranks = &one_rank();             // that are to share the run. They read it together
  std::shared_ptr<const Mesh> stored_mesh{};    // in place of mesh.file, from the run that this one resumes
  std::optional<Gpu> gpu{};                     // in place of this rank's own, for the check of memory
  std::vector<GasState> missed_gases{};         // by earlier choices of the velocity grid, as GridFault tells them

  static CaseSource from_file(const std::filesystem::path& path, std::vector<std::string> overrides = {});
};

struct Case : Forecast {
  Problem problem;
  double end = 0;
  std::optional<SteadyGoal> steady;  // instead of an end
  std::optional<double> output_every;
  double checkpoint_seconds = 0;            // 0: never
  std::optional<bool> output_distribution;  // whether steady frames hold g, if the case says

  std::string toml;  // with every default filled in
  std::vector<std::string> warnings;
  std::optional<Gpu> gpu;  // of this rank
};

inline constexpr int max_frames = 100000;

// Throws InputError with all that is wrong, a line each.
Case read_case(const CaseSource& source);

// These two do not check the rest. The second tells whether mesh.file names one that does not exist.
bool has_two_dimensions(const CaseSource& source);
bool lacks_mesh_file(const CaseSource& source);

// With a velocity grid of its own, the solver then throws GridFault where it would warn of that.
Case with_provisional_grid(Case of);

// After that fault: the case on a grid that holds the missed gas too. It is no longer provisional once that has been
// tried often, or where no better one is affordable.
Case choose_grid_again(CaseSource& source, Case last, const GasState& missed);

// Reads the case that continues a run whose filled-in case was `stored`. A key that the source leaves out keeps its
// value there. Throws InputError, naming the keys, if the mesh, grid or physics differ.
Case read_continued_case(const CaseSource& source, const std::string& stored);

}  // namespace rarefy
