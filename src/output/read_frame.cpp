#include <fmt/format.h>

#include <cstring>
#include <fstream>

#include "output/frame.hpp"
#include "output/hdf5_file.hpp"

namespace rarefy {
namespace {

using namespace hdf5;

Progress read_progress(Id file, Id restart) {
  const auto count = [](Id object, const char* name) {
    return static_cast<std::int64_t>(read_attribute(object, name));
  };
  return {read_attribute(file, "time"),
          read_attribute(restart, "step_size"),
          count(file, "step"),
          count(restart, "stages"),
          count(restart, "retries"),
          count(restart, "direct_steps"),
          read_attribute(restart, "lowest_f")};
}

void read_datasets(Id file, const Ranks& ranks, Snapshot& snapshot) {
  const Shape shape = shape_of(file, "conserved");
  if (shape.size() != 3) throw Error("conserved");
  const Part part = ranks.part_of(static_cast<int>(shape[0]));
  snapshot.elements = part.count;
  snapshot.nodes = static_cast<int>(shape[1]);
  snapshot.components = static_cast<int>(shape[2]);
  const auto read = [&](const std::string& name, const Shape& expected) {
    if (shape_of(file, name) != expected) throw Error(name);
    return read_rows(file, name, expected.size() > 1 ? part : Part{0, static_cast<int>(expected[0])});
  };
  const auto read_list = [&](const std::string& name) { return read(name, {shape_of(file, name).front()}); };
  snapshot.conserved = read("conserved", shape);

  const bool plane = has_dataset(file, "y_edge");
  if (plane) snapshot.y_edges = read_list("y_edge");
  const size_t rows = plane ? snapshot.y_edges.size() - 1 : 1;
  const size_t order = snapshot.nodes_along_axis();
  if (rows == 0 || shape[0] % rows != 0 || (plane && order * order != shape[1])) throw Error("y_edge");
  snapshot.edges = read("x_edge", {shape[0] / rows + 1});
  for (const std::string name : {"x", "y", "weight", "knudsen", "density", "velocity_x", "velocity_y", "temperature",
                                 "pressure", "heat_flux_x", "heat_flux_y", "stress_xx", "stress_xy", "stress_yy"}) {
    if (plane || name.back() != 'y' || name == "density" || has_dataset(file, name))
      snapshot.fields.push_back({name, "", read(name, {shape[0], shape[1]})});
  }
  if (!has_dataset(file, "v")) return;
  snapshot.v = read_list("v");
  if (plane) snapshot.v_y = read("v_y", {snapshot.v.size()});
  snapshot.v_weight = read("v_weight", {snapshot.v.size()});
  snapshot.reduced = read("reduced", {snapshot.v.size()});
  snapshot.g = read("g", {shape[0], shape[1], snapshot.v.size()});
  if (has_dataset(file, "f")) snapshot.f = read("f", {shape[0], shape[1], snapshot.v.size()});
}

Frame read_own_part(const Path& path, const Ranks& ranks) {
  if (!std::ifstream(path)) {
    throw FileError(fmt::format("cannot read {}: {}. Give the path of a frame", path.string(), std::strerror(errno)));
  }
  try {
    const Handle file = open_file(path);
    if (const double format = read_attribute(file, "format_version"); format > frame_format_version) {
      throw FileError(
          fmt::format("{} has format_version {}, and this rarefy reads up to {}. Use the newer rarefy that wrote it",
                      path.string(), format, frame_format_version));
    }
    const Handle restart = open_group(file, "restart");
    Frame frame{{}, read_bytes(restart, "case"), read_attribute(restart, "interim") != 0};
    frame.snapshot.progress = read_progress(file, restart);
    read_datasets(file, ranks, frame.snapshot);
    return frame;
  } catch (const Error& error) {
    if (!error.obstacle.empty()) {
      throw FileError(fmt::format("cannot read {}: {}. The frame may well be whole, so keep it and try again",
                                  path.string(), error.obstacle));
    }
    throw DamagedFrame(
        fmt::format("{} is damaged, cut short or no rarefy frame: cannot read {}. Use an earlier frame, or a backup",
                    path.string(), error.what()));
  }
}

}  // namespace

Frame read_frame(const Path& path, const Ranks& ranks) {
  Frame frame;
  std::string damage;
  ranks.together([&] {
    try {
      frame = read_own_part(path, ranks);
    } catch (const DamagedFrame& error) {
      damage = error.what();
    }
  });
  damage = ranks.first_text(damage);
  if (!damage.empty()) throw DamagedFrame(damage);
  return frame;
}

}  // namespace rarefy
