// Copies g between some elements and a part of the vector that Anderson's acceleration works on.
#pragma once

#include "kernels/backend/launch.hpp"
#include "kernels/dg/domain.hpp"

namespace rarefy::kernels {

struct CopyKeptRows {
  static constexpr const char* label = "rarefy::copy_kept_rows";
  Domain domain;
  const int* elements;
  Distribution g;
  Span<double***> kept;  // eps g, in these units
  const double* units;   // (velocity): at density 1
  double density;
  bool to_vector;

  template <class Lanes>
  KOKKOS_FUNCTION void operator()(const Lanes& lanes, int i) const {
    lanes.each_node(domain.nodes, [&](int k) {
      const double knudsen = domain.knudsen(elements[i], k);
      const AnyRow row = g(elements[i], k);
      double* entries = &kept(i, k, 0);
      lanes.each_velocity(domain.row_size(), [&](int j) {
        const auto scale = Lanes::load(units + j) * (density / knudsen);
        to_vector ? Lanes::store(entries + j, row.load<Lanes>(j) / scale)
                  : row.store<Lanes>(j, Lanes::load(entries + j) * scale);
      });
    });
  }
};

}  // namespace rarefy::kernels
