#include "output/export.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "output/frame.hpp"

namespace rarefy {
namespace {

// The nodes as points, joined by lines in one dimension and by quadrilaterals in two.
struct Cells {
  size_t points;
  size_t count = 0;
  size_t corners = 0;
  std::string coordinates, connectivity, counted_connectivity, offsets, types;

  explicit Cells(const Snapshot& snapshot) : points(snapshot.field("x").size()) {
    constexpr int vtk_line = 3;
    constexpr int vtk_quad = 9;
    const bool plane = !snapshot.y_edges.empty();
    for (size_t i = 0; i < points; ++i) {
      coordinates += fmt::format("{} {} 0\n", snapshot.field("x")[i], plane ? snapshot.field("y")[i] : 0);
    }
    for (size_t i = 0; !plane && i + 1 < points; ++i) add(vtk_line, {i, i + 1});

    const size_t order = snapshot.nodes_along_axis();
    const size_t elements_in_row = snapshot.edges.size() - 1;
    const size_t columns = elements_in_row * order;
    const auto node = [&](size_t column, size_t row) {
      return ((row / order * elements_in_row + column / order) * order + row % order) * order + column % order;
    };
    for (size_t j = 0; plane && j + 1 < points / columns; ++j) {
      for (size_t i = 0; i + 1 < columns; ++i)
        add(vtk_quad, {node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)});
    }
  }

  void add(int type, const std::vector<size_t>& nodes) {
    ++count;
    corners += nodes.size();
    connectivity += fmt::format("{}\n", fmt::join(nodes, " "));
    counted_connectivity += fmt::format("{} {}\n", nodes.size(), fmt::join(nodes, " "));
    offsets += fmt::format("{}\n", corners);
    types += fmt::format("{}\n", type);
  }
};

struct PointArray {
  std::string name;
  int components;
  std::string values;
};

// In two dimensions the velocity and the heat flux come as vectors too, for ParaView's stream tracer.
std::vector<PointArray> point_arrays(const Snapshot& snapshot) {
  std::vector<PointArray> arrays;
  for (const NodalField& field : snapshot.fields)
    arrays.push_back({field.name, 1, fmt::to_string(fmt::join(field.values, "\n"))});
  if (snapshot.y_edges.empty()) return arrays;
  for (const std::string name : {"velocity", "heat_flux"}) {
    const std::vector<double>& x = snapshot.field(name + "_x");
    const std::vector<double>& y = snapshot.field(name + "_y");
    arrays.push_back({name, 3, ""});
    for (size_t i = 0; i < x.size(); ++i)
      arrays.back().values += fmt::format("{}{} {} 0", i > 0 ? "\n" : "", x[i], y[i]);
  }
  return arrays;
}

std::string data_array(const std::string& attributes, const std::string& values) {
  return fmt::format("<DataArray {} format=\"ascii\">\n{}\n</DataArray>\n", attributes, values);
}

std::string as_vtu(const Snapshot& snapshot) {
  const Cells cells(snapshot);
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\">\n<UnstructuredGrid>\n";
  text += fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n", cells.points, cells.count);
  text += data_array(R"(type="Float64" NumberOfComponents="3")", cells.coordinates) + "</Points>\n<Cells>\n";
  text += data_array(R"(type="Int64" Name="connectivity")", cells.connectivity);
  text += data_array(R"(type="Int64" Name="offsets")", cells.offsets);
  text += data_array(R"(type="UInt8" Name="types")", cells.types) + "</Cells>\n<PointData>\n";
  for (const PointArray& array : point_arrays(snapshot)) {
    const std::string shape = array.components > 1 ? R"( NumberOfComponents="3")" : "";
    text += data_array(fmt::format(R"(type="Float64" Name="{}"{})", array.name, shape), array.values);
  }
  return text + "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

std::string as_legacy_vtk(const Snapshot& snapshot) {
  const Cells cells(snapshot);
  std::string text = fmt::format("# vtk DataFile Version 3.0\nrarefy, t = {}\nASCII\nDATASET UNSTRUCTURED_GRID\n",
                                 snapshot.progress.time);
  text += fmt::format("POINTS {} double\n{}", cells.points, cells.coordinates);
  text += fmt::format("CELLS {} {}\n{}", cells.count, cells.count + cells.corners, cells.counted_connectivity);
  text += fmt::format("CELL_TYPES {}\n{}", cells.count, cells.types);
  const std::vector<PointArray> arrays = point_arrays(snapshot);
  text += fmt::format("POINT_DATA {}\nFIELD fields {}\n", cells.points, arrays.size());
  for (const PointArray& array : arrays) {
    text += fmt::format("{} {} {} double\n{}\n", array.name, array.components, cells.points, array.values);
  }
  return text;
}

std::string xml_escaped(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    const bool is_markup = std::string_view("&<\"\t\n\r").find(c) != std::string_view::npos;
    escaped += is_markup ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return escaped;
}

// XML has no way to write a control character, or a byte that is not UTF-8. In a name, these become %XX.
std::string spelled_for_xml(const std::string& name) {
  using BadBytes = nlohmann::json::error_handler_t;
  const auto as_json = [&](BadBytes how) { return nlohmann::json(name).dump(-1, ' ', false, how); };
  const bool is_utf8 = as_json(BadBytes::ignore) == as_json(BadBytes::replace);
  std::string spelled;
  for (const unsigned char c : name) {
    const bool allowed = c >= 128 ? is_utf8 : c >= ' ' || c == '\t' || c == '\n' || c == '\r';
    spelled += allowed ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
  }
  return spelled;
}

void export_series(const std::vector<Path>& frames, const Path& file) {
  const Path folder = spelled_for_xml(file.stem().string()) + "_vtu";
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
