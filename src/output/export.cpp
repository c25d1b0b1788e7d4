#include "output/export.hpp"

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>

#include "output/frame.hpp"
#include "output/hdf5_file.hpp"
#include "output/history.hpp"
#include "output/vtk.hpp"

namespace rarefy {
namespace {

// Unless it is on a line, each vector comes whole too, for ParaView's stream tracer and glyphs.
std::vector<PointArray> point_arrays(const std::vector<NodalField>& fields, const Cells& cells, int axes) {
  std::vector<PointArray> arrays;
  std::map<std::string, size_t> places;
  for (const NodalField& field : fields) {
    if (field.name == "weight") continue;  // it has no meaning between the nodes
    places[field.name] = arrays.size();
    arrays.push_back({field.name, cells.at_points(field.values)});
  }
  for (const std::string name : {"velocity", "heat_flux", "normal", "shear"}) {
    if (axes == 1 || places.count(name + "_x") == 0) continue;
    std::vector<Point> vectors(cells.points());
    for (int axis = 0; axis < axes; ++axis) {
      const std::vector<double>& values = arrays[places[name + "_" + axis_names[axis]]].values;
      for (size_t i = 0; i < values.size(); ++i) vectors[i][axis] = values[i];
    }
    arrays.push_back({places.count(name) > 0 ? name + "_vector" : name, cells.vectors(vectors)});
  }
  return arrays;
}

// In the format of the file's ending.
void write_vtk(const Path& file, const Snapshot& snapshot, Cells::Of part, int sectors) {
  const Cells cells(snapshot, part, sectors);
  const std::vector<PointArray> arrays =
      point_arrays(part == Cells::Of::gas ? snapshot.fields : snapshot.surface, cells, snapshot.mesh->axes);
  if (file.extension() != ".vtkhdf")
    return write_text(file, file.extension() == ".vtk" ? as_legacy_vtk(cells, arrays) : as_vtu(cells, arrays));
  write_whole(file, [&](const Path& temporary) {
    try {
      write_vtkhdf(temporary, cells, arrays);
    } catch (const hdf5::Error&) {
      fail_to_write(file);
    }
  });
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

void refuse_frame_ending(const Path& file, const char* option) {
  if (file.extension() != ".h5") return;
  throw InputError(
      fmt::format("{} has the ending of a frame. Give {} a name that ends in .csv", file.string(), option));
}

// With `names`, the first column holds their numbers.
std::string as_csv(const std::vector<NodalField>& fields, const std::vector<std::string>& names = {}) {
  std::string text;
  for (const NodalField& field : fields) text += field.name + (&field == &fields.back() ? '\n' : ',');
  for (size_t i = 0; i < fields.front().values.size(); ++i) {
    for (const NodalField& field : fields) {
      const bool is_name = !names.empty() && &field == &fields.front();
      text += is_name ? csv_word(names.at(static_cast<size_t>(field.values[i]))) : fmt::to_string(field.values[i]);
      text += &field == &fields.back() ? '\n' : ',';
    }
  }
  return text;
}

Snapshot read_for_export(const Path& frame, Cells::Of part, int sectors) {
  Snapshot snapshot = read_frame(frame).snapshot;
  if (sectors > 0 && !snapshot.mesh->is_axisymmetric)
    throw InputError(frame.string() + " is not of a case with mesh.axisymmetric, so it has no axis. Remove --revolve");
  if (part == Cells::Of::surface && snapshot.surface.empty()) {
    throw InputError(
        frame.string() +
        " holds no loads: its boundaries are periodic, or an earlier rarefy wrote it. Then resume the run for a step");
  }
  return snapshot;
}

// The frames of a steady search have no times, so its iterations count.
void export_series(const std::vector<Path>& frames, Cells::Of part, const Path& file, int sectors) {
  const Path folder = spelled_for_xml(file.stem().string()) + "_vtu";
  std::error_code error;
  std::filesystem::create_directory(file.parent_path() / folder, error);
  errno = error.value();
  if (error) fail_to_write(file);
  std::vector<std::pair<Progress, Path>> pieces;
  for (size_t i = 0; i < frames.size(); ++i) {
    const Snapshot snapshot = read_for_export(frames[i], part, sectors);
    pieces.emplace_back(snapshot.progress, folder / fmt::format("frame_{:05}.vtu", i));
    write_vtk(file.parent_path() / pieces.back().second, snapshot, part, sectors);
  }
  std::string text = "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
  for (const auto& [progress, piece] : pieces) {
    text += fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n",
                        pieces.back().first.time > 0 ? progress.time : static_cast<double>(progress.steps),
                        xml_escaped(piece.string()));
  }
  write_text(file, text + "</Collection>\n</VTKFile>\n");
}

bool is_one_vtk_file(const Path& file) {
  return file.extension() == ".vtu" || file.extension() == ".vtk" || file.extension() == ".vtkhdf";
}

void export_cells(const std::vector<Path>& frames, Cells::Of part, const Path& file, int sectors) {
  if (file.extension() == ".pvd") return export_series(frames, part, file, sectors);
  write_vtk(file, read_for_export(frames.back(), part, sectors), part, sectors);
}

}  // namespace

void export_csv(const Path& frame, const Path& file) {
  refuse_frame_ending(file, "--csv");
  write_text(file, as_csv(read_frame(frame).snapshot.fields));
}

void export_surface(const std::vector<Path>& frames, const Path& file, int sectors) {
  refuse_frame_ending(file, "--surface");
  if (is_one_vtk_file(file) || file.extension() == ".pvd")
    return export_cells(frames, Cells::Of::surface, file, sectors);
  const Snapshot snapshot = read_for_export(frames.back(), Cells::Of::surface, 0);
  write_text(file, as_csv(snapshot.surface, snapshot.mesh->boundary_names));
}

void export_vtk(const std::vector<Path>& frames, const Path& file, int sectors) {
  if (!is_one_vtk_file(file) && file.extension() != ".pvd") {
    throw InputError(
        file.string() +
        ": give --vtk a name that ends in .pvd for a time series, or in .vtkhdf, .vtu or .vtk for one frame");
  }
  export_cells(frames, Cells::Of::gas, file, sectors);
}

}  // namespace rarefy
