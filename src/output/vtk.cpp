#include "output/vtk.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "output/hdf5_file.hpp"

namespace rarefy {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

// Where each cell's corners end among all.
std::vector<std::int64_t> cell_ends(const Cells& cells) {
  std::vector<std::int64_t> ends(cells.count());
  for (size_t i = 0; i < ends.size(); ++i) ends[i] = static_cast<std::int64_t>((i + 1) * cells.corners);
  return ends;
}

template <class Number>
std::string bytes_of(const std::vector<Number>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Number)};
}

template <class Number>
std::string big_endian_line(const std::vector<Number>& values) {
  std::string bytes = bytes_of(values);
  for (auto number = bytes.begin(); number != bytes.end(); number += sizeof(Number))
    std::reverse(number, number + sizeof(Number));
  return bytes + "\n";
}

}  // namespace

std::string as_vtu(const Cells& cells, const std::vector<PointArray>& arrays) {
  std::string text =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" "
      "header_type=\"UInt64\">\n<UnstructuredGrid>\n";
  std::string appended;
  const auto add = [&](const char* type, const std::string& name, size_t components, const std::string& bytes) {
    text += fmt::format("<DataArray type=\"{}\" Name=\"{}\"{} format=\"appended\" offset=\"{}\"/>\n", type, name,
                        components > 1 ? R"( NumberOfComponents="3")" : "", appended.size());
    appended += bytes_of(std::vector<std::uint64_t>{bytes.size()}) + bytes;
  };
  text += fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n", cells.points(), cells.count());
  add("Float64", "Points", 3, bytes_of(cells.coordinates));
  text += "</Points>\n<Cells>\n";
  add("Int64", "connectivity", 1, bytes_of(cells.connectivity));
  add("Int64", "offsets", 1, bytes_of(cell_ends(cells)));
  add("UInt8", "types", 1, std::string(cells.count(), static_cast<char>(cells.vtk_type())));
  text += "</Cells>\n<PointData>\n";
  for (const PointArray& array : arrays)
    add("Float64", array.name, array.values.size() / cells.points(), bytes_of(array.values));
  return text + "</PointData>\n</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_" + appended +
         "\n</AppendedData>\n</VTKFile>\n";
}

void write_vtkhdf(const Path& path, const Cells& cells, const std::vector<PointArray>& arrays) {
  using namespace hdf5;
  Handle file = create_file(path);
  {
    const Handle grid = create_group(file, "VTKHDF");
    write_attribute(grid, "Version", std::vector<std::int64_t>{1, 0});
    write_ascii_attribute(grid, "Type", "UnstructuredGrid");
    write_integers(grid, "NumberOfPoints", {static_cast<std::int64_t>(cells.points())});
    write_integers(grid, "NumberOfCells", {static_cast<std::int64_t>(cells.count())});
    write_integers(grid, "NumberOfConnectivityIds", {static_cast<std::int64_t>(cells.connectivity.size())});
    write_table(grid, "Points", cells.points(), cells.coordinates);
    write_integers(grid, "Connectivity", cells.connectivity);
    std::vector<std::int64_t> offsets = cell_ends(cells);
    offsets.insert(offsets.begin(), 0);
    write_integers(grid, "Offsets", offsets);
    write_bytes(grid, "Types", std::string(cells.count(), static_cast<char>(cells.vtk_type())));
    const Handle data = create_group(grid, "PointData");
    for (const PointArray& array : arrays) write_table(data, array.name, cells.points(), array.values);
  }
  file.close();
}

std::string as_legacy_vtk(const Cells& cells, const std::vector<PointArray>& arrays) {
  std::vector<std::int32_t> counted;
  for (size_t i = 0; i < cells.connectivity.size(); ++i) {
    if (i % cells.corners == 0) counted.push_back(static_cast<std::int32_t>(cells.corners));
    counted.push_back(static_cast<std::int32_t>(cells.connectivity[i]));
  }
  std::string text = "# vtk DataFile Version 3.0\nrarefy\nBINARY\nDATASET UNSTRUCTURED_GRID\n";
  text += fmt::format("POINTS {} double\n", cells.points()) + big_endian_line(cells.coordinates);
  text += fmt::format("CELLS {} {}\n", cells.count(), counted.size()) + big_endian_line(counted);
  text += fmt::format("CELL_TYPES {}\n", cells.count()) +
          big_endian_line(std::vector<std::int32_t>(cells.count(), cells.vtk_type()));
  text += fmt::format("POINT_DATA {}\nFIELD fields {}\n", cells.points(), arrays.size());
  for (const PointArray& array : arrays) {
    text += fmt::format("{} {} {} double\n", array.name, array.values.size() / cells.points(), cells.points()) +
            big_endian_line(array.values);
  }
  return text;
}

}  // namespace rarefy
