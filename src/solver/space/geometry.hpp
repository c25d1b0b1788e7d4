// The metric terms of a rank's elements, on the device. A grid has none.
#pragma once

#include "kernels/dg/geometry.hpp"
#include "model/setup.hpp"

namespace rarefy {

class DeviceGeometry {
 public:
  DeviceGeometry(const Setup& setup, const std::vector<int>& elements);

  [[nodiscard]] kernels::Geometry on_device() const { return device_; }

 private:
  kernels::Geometry device_{};
  kernels::Array<kernels::ElementGeometry*> elements_;
  kernels::Array<kernels::NodeGeometry*> nodes_;
  kernels::Array<kernels::FaceGeometry*> faces_;
};

// Of the two points that meet at an interior face, the one that both elements take their values from.
bool leads_its_face(const Mesh& mesh, const ElementSide& face);

// The largest |grad xi| in an element.
double inverse_width(const NodalMesh& nodal, int element, int axis);

// That of the line that ends in this point.
kernels::Turn turn_at(const Mesh& mesh, const FacePoint& point);

}  // namespace rarefy
