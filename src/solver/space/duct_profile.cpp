#include "solver/space/duct_profile.hpp"

#include <map>

#include "algebra/sparse_system.hpp"
#include "mesh/covering.hpp"

namespace rarefy {

// By continuous finite elements of degree 2, one to each face.
std::vector<double> duct_profile(const NodalMesh& nodal, const std::vector<FacePoint>& points,
                                 const std::vector<Rim>& rims) {
  constexpr int size = 9;
  const Mesh& mesh = nodal.mesh();
  std::vector<ElementSide> faces;
  std::vector<Point> places;  // (face, its node)
  std::map<std::pair<int, int>, int> numbers;
  for (size_t i = 0; i < points.size(); i += nodal.lines()) {
    numbers[{points[i].element, points[i].side}] = static_cast<int>(faces.size());
    faces.push_back({points[i].element, points[i].side});
    for (int k = 0; k < size; ++k) places.push_back(map_on_side(mesh, faces.back(), lattice_point(2, 2, k)).at);
  }
  const std::vector<int> nodes = first_alike(places, 1e-8 * mesh.hydraulic_width);
  std::vector<bool> is_held(nodes.size());
  for (const Rim& rim : rims) {
    const int first = size * numbers.at({rim.face.element, rim.face.side});
    for (int m = 0; rim.accommodation() > 0 && m < 3; ++m) is_held[nodes[first + point_on_side(2, rim.end, m)]] = true;
  }

  // A node's polynomial is the x of the map that has it at 1, and all others at 0.
  const auto shape = [](int k, const Point& within) {
    std::array<Point, size> values;
    values.at(k).x = 1;
    return map_at(values.data(), 2, 2, within);
  };
  const NodalBasis gauss(3);
  std::vector<std::vector<int>> cells;
  std::vector<double> matrices(nodes.size() * size);
  std::vector<double> u(nodes.size());
  for (size_t first = 0; first < nodes.size(); first += size) {
    cells.emplace_back(nodes.data() + first, nodes.data() + first + size);
    for (int q = 0; q < size; ++q) {
      MapValue map = map_at(&places[first], 2, 2, gauss.point(2, q));
      map.tangent[2] = direction_of(map.metric(2));
      std::array<Point, size> gradients;  // times the Jacobian
      for (int k = 0; k < size; ++k) {
        const MapValue own = shape(k, gauss.point(2, q));
        if (is_held[nodes[first + k]]) {
          matrices[(first + k) * size + k] = 1;
          continue;
        }
        gradients.at(k) = own.tangent[0].x * map.metric(0) + own.tangent[1].x * map.metric(1);
        u[first + k] += gauss.weight(2, q) * map.jacobian() * own.at.x;
      }
      for (int i = 0; i < size * size; ++i)
        matrices[first * size + i] +=
            gauss.weight(2, q) / map.jacobian() * dot(gradients.at(i / size), gradients.at(i % size));
    }
  }
  SparseSystem system(1, std::move(cells));
  if (!system.factorise(std::move(matrices))) return {};
  system.solve(u);

  std::vector<double> speeds(points.size());
  for (size_t i = 0; i < points.size(); ++i) {
    for (int k = 0; k < size; ++k)
      speeds[i] += u[i / nodal.lines() * size + k] * shape(k, nodal.within_face(points[i].line)).at.x;
  }
  return speeds;
}

}  // namespace rarefy
