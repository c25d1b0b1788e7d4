// All that a sweep depends on, but for the traces that the sweeper keeps.
#pragma once

#include "solver/steady/problem/local_mesh.hpp"

namespace rarefy {

// A copy shares the arrays.
struct Iterate {
  List<kernels::Conserved> U;            // (node)
  List<kernels::StressAndHeat> closure;  // (node)
  List<kernels::Conserved> incident;     // (border): the flux that hits a wall or an opening, facing it

  static Iterate on(const LocalMesh& local) {
    return {local.at_nodes<kernels::Conserved>("moments"), local.at_nodes<kernels::StressAndHeat>("closure"),
            local.at_border<kernels::Conserved>("incident")};
  }
  void copy_from(const Iterate& other) const {
    copy_view(U, other.U);
    copy_view(closure, other.closure);
    copy_view(incident, other.incident);
  }
};

}  // namespace rarefy
