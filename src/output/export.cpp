#include "output/export.hpp"

#include <fmt/format.h>

#include "output/frame.hpp"

namespace rarefy {
namespace {

// The nodes as points along x, joined by lines.
struct Polyline {
  size_t points;
  size_t lines;
  std::string coordinates, connectivity, counted_connectivity, offsets, types;

  explicit Polyline(const Snapshot& snapshot) : points(snapshot.field("x").size()), lines(points - 1) {
    constexpr int vtk_line = 3;
    for (const double x : snapshot.field("x")) coordinates += fmt::format("{} 0 0\n", x);
    for (size_t i = 0; i < lines; ++i) {
      connectivity += fmt::format("{} {}\n", i, i + 1);
      counted_connectivity += fmt::format("2 {} {}\n", i, i + 1);
      offsets += fmt::format("{}\n", 2 * i + 2);
      types += fmt::format("{}\n", vtk_line);
    }
  }
};

std::string data_array(const std::string& attributes, const std::string& values) {
  return fmt::format("<DataArray {} format=\"ascii\">\n{}\n</DataArray>\n", attributes, values);
}

std::string as_vtu(const Snapshot& snapshot) {
  const Polyline line(snapshot);
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n<UnstructuredGrid>\n";
  text += fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n", line.points, line.lines);
  text += data_array(R"(type="Float64" NumberOfComponents="3")", line.coordinates) + "</Points>\n<Cells>\n";
  text += data_array(R"(type="Int64" Name="connectivity")", line.connectivity);
  text += data_array(R"(type="Int64" Name="offsets")", line.offsets);
  text += data_array(R"(type="UInt8" Name="types")", line.types) + "</Cells>\n<PointData>\n";
  for (const NodalField& field : snapshot.fields) {
    text += data_array(fmt::format(R"(type="Float64" Name="{}")", field.name),
                       fmt::to_string(fmt::join(field.values, "\n")));
  }
  return text + "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

std::string as_legacy_vtk(const Snapshot& snapshot) {
  const Polyline line(snapshot);
  std::string text = fmt::format("# vtk DataFile Version 3.0\nrarefy, t = {}\nASCII\nDATASET UNSTRUCTURED_GRID\n",
                                 snapshot.progress.time);
  text += fmt::format("POINTS {} double\n{}", line.points, line.coordinates);
  text += fmt::format("CELLS {} {}\n{}", line.lines, 3 * line.lines, line.counted_connectivity);
  text += fmt::format("CELL_TYPES {}\n{}", line.lines, line.types);
  text += fmt::format("POINT_DATA {}\nFIELD fields {}\n", line.points, snapshot.fields.size());
  for (const NodalField& field : snapshot.fields) {
    text += fmt::format("{} 1 {} double\n{}\n", field.name, line.points, fmt::join(field.values, "\n"));
  }
  return text;
}

std::string xml_escaped(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    escaped += c == '&' || c == '<' || c == '"' ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return escaped;
}

void export_series(const std::vector<Path>& frames, const Path& file) {
  const Path folder = file.stem().string() + "_vtu";
  std::error_code error;
  std::filesystem::create_directory(file.parent_path() / folder, error);
  errno = error.value();
  if (error) fail_to_write(file);
  std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
  for (size_t i = 0; i < frames.size(); ++i) {
    const Snapshot snapshot = read_frame(frames[i]).snapshot;
    const Path piece = folder / fmt::format("frame_{:05}.vtu", i);
    write_text(file.parent_path() / piece, as_vtu(snapshot));
    text +=
        fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", snapshot.progress.time, xml_escaped(piece.string()));
  }
  write_text(file, text + "</Collection>\n</VTKFile>\n");
}

}  // namespace

void export_csv(const Path& frame, const Path& file) {
  if (file.extension() == ".h5")
    throw InputError(file.string() + " has the ending of a frame. Give --csv a name that ends in .csv");
  const std::vector<NodalField> fields = read_frame(frame).snapshot.fields;
  std::string text;
  for (const NodalField& field : fields) text += field.name + (&field == &fields.back() ? '\n' : ',');
  for (size_t i = 0; i < fields.front().values.size(); ++i) {
    for (const NodalField& field : fields)
      text += fmt::format("{}{}", field.values[i], &field == &fields.back() ? '\n' : ',');
  }
  write_text(file, text);
}

void export_vtk(const std::vector<Path>& frames, const Path& file) {
  const Path ending = file.extension();
  if (ending == ".pvd") return export_series(frames, file);
  if (frames.size() != 1 || (ending != ".vtu" && ending != ".vtk")) {
    throw InputError(file.string() +
                     ": give --vtk a name that ends in .pvd for a time series, or in .vtu or .vtk for one frame");
  }
  const Snapshot snapshot = read_frame(frames.front()).snapshot;
  write_text(file, ending == ".vtu" ? as_vtu(snapshot) : as_legacy_vtk(snapshot));
}

}  // namespace rarefy
