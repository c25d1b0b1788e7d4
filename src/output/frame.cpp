#include "output/frame.hpp"

#include <fmt/format.h>

#include <cstring>
#include <fstream>

#include "output/hdf5_file.hpp"

namespace rarefy {
namespace {

using namespace hdf5;

void write_attributes(hid_t file, const Frame& frame, const std::string& version, const std::string& backend) {
  const Progress& progress = frame.snapshot.progress;
  write_attribute(file, "format_version", std::int64_t{frame.snapshot.y_edges.empty() ? 1 : 2});
  write_attribute(file, "time", progress.time);
  write_attribute(file, "step", progress.steps);
  write_attribute(file, "case", frame.case_toml);
  write_attribute(file, "version", version);
  write_attribute(file, "backend", backend);

  // HDF5 keeps no checksum of string attributes, so a restart reads its own copy of the case.
  const Handle restart = create_group(file, "restart");
  write_bytes(restart, "case", frame.case_toml);
  write_attribute(restart, "step_size", progress.step_size);
  write_attribute(restart, "stages", progress.stages);
  write_attribute(restart, "retries", progress.retries);
  write_attribute(restart, "direct_steps", progress.direct_steps);
  write_attribute(restart, "lowest_f", progress.lowest_f);
  write_attribute(restart, "interim", std::int64_t{frame.interim ? 1 : 0});
}

void write_datasets(hid_t file, const Snapshot& snapshot) {
  const bool si_units = !snapshot.fields.front().units.empty();
  const auto write = [&](const std::string& name, const std::vector<const Dimension*>& dimensions,
                         const std::vector<double>& values, const std::string& units) {
    const Handle dataset = write_dataset(file, name, dimensions, values);
    if (si_units) write_attribute(dataset, "units", units);
  };
  const Dimension element = create_dimension(file, "element", snapshot.elements);
  const Dimension node = create_dimension(file, "node", snapshot.nodes);
  const Dimension component = create_dimension(file, "component", snapshot.components);
  const Dimension edge = create_dimension(file, "edge", snapshot.edges.size());
  for (const NodalField& field : snapshot.fields) write(field.name, {&element, &node}, field.values, field.units);
  write("x_edge", {&edge}, snapshot.edges, "m");
  const bool plane = !snapshot.y_edges.empty();
  if (plane) {
    const Dimension row_edge = create_dimension(file, "row_edge", snapshot.y_edges.size());
    write("y_edge", {&row_edge}, snapshot.y_edges, "m");
  }
  write("conserved", {&element, &node, &component}, snapshot.conserved, "kg m-3, kg m-2 s-1, J m-3 by component");
  if (snapshot.g.empty()) return;

  const Dimension velocity = create_dimension(file, "velocity", snapshot.v.size());
  write("v", {&velocity}, snapshot.v, "m s-1");
  if (plane) write("v_y", {&velocity}, snapshot.v_y, "m s-1");
  write("v_weight", {&velocity}, snapshot.v_weight, plane ? "m2 s-2" : "m s-1");
  write("reduced", {&velocity}, snapshot.reduced, "1");
  write("g", {&element, &node, &velocity}, snapshot.g, "those of f over those of knudsen");
  if (!snapshot.f.empty())
    write("f", {&element, &node, &velocity}, snapshot.f,
          std::string(plane ? "kg s2 m-5" : "kg s m-4") + ", times the reduced weight's");
}

Progress read_progress(hid_t file, hid_t restart) {
  const auto count = [](hid_t object, const char* name) {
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

void read_datasets(hid_t file, Snapshot& snapshot) {
  Dataset conserved = read_dataset(file, "conserved");
  if (conserved.shape.size() != 3) throw Error("conserved");
  snapshot.elements = static_cast<int>(conserved.shape[0]);
  snapshot.nodes = static_cast<int>(conserved.shape[1]);
  snapshot.components = static_cast<int>(conserved.shape[2]);
  snapshot.conserved = std::move(conserved.values);
  const auto read = [&](const std::string& name, size_t size) {
    Dataset dataset = read_dataset(file, name);
    if (dataset.values.size() != size) throw Error(name);
    return std::move(dataset.values);
  };

  const size_t nodes = conserved.shape[0] * conserved.shape[1];
  const bool plane = has_dataset(file, "y_edge");
  if (plane) snapshot.y_edges = read_dataset(file, "y_edge").values;
  const size_t rows = plane ? snapshot.y_edges.size() - 1 : 1;
  const size_t order = snapshot.nodes_along_axis();
  if (rows == 0 || conserved.shape[0] % rows != 0 || (plane && order * order != conserved.shape[1]))
    throw Error("y_edge");
  snapshot.edges = read("x_edge", conserved.shape[0] / rows + 1);
  for (const std::string name : {"x", "y", "weight", "knudsen", "density", "velocity_x", "velocity_y", "temperature",
                                 "pressure", "heat_flux_x", "heat_flux_y", "stress_xx", "stress_xy", "stress_yy"}) {
    if (plane || name.back() != 'y' || name == "density" || has_dataset(file, name))
      snapshot.fields.push_back({name, "", read(name, nodes)});
  }
  if (!has_dataset(file, "v")) return;
  snapshot.v = read_dataset(file, "v").values;
  if (plane) snapshot.v_y = read("v_y", snapshot.v.size());
  snapshot.v_weight = read("v_weight", snapshot.v.size());
  snapshot.reduced = read("reduced", snapshot.v.size());
  snapshot.g = read("g", nodes * snapshot.v.size());
  if (has_dataset(file, "f")) snapshot.f = read("f", snapshot.g.size());
}

}  // namespace

void write_frame(const Path& path, const Frame& frame, const std::string& version, const std::string& backend) {
  write_whole(path, [&](const Path& temporary) {
    try {
      Handle file = create_file(temporary);
      errno = 0;
      write_attributes(file, frame, version, backend);
      write_datasets(file, frame.snapshot);
      file.close();
    } catch (const Error&) {
      fail_to_write(path);
    }
  });
}

Frame read_frame(const Path& path) {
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
    const Handle restart(H5Gopen2(file, "restart", H5P_DEFAULT), "restart");
    Frame frame{{}, read_bytes(restart, "case"), read_attribute(restart, "interim") != 0};
    frame.snapshot.progress = read_progress(file, restart);
    read_datasets(file, frame.snapshot);
    return frame;
  } catch (const Error& error) {
    throw DamagedFrame(
        fmt::format("{} is damaged, cut short or no rarefy frame: cannot read {}. Use an earlier frame, or a backup",
                    path.string(), error.what()));
  }
}

}  // namespace rarefy
