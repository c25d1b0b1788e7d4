// A Gmsh mesh as joined quadrilaterals, before a case has said which of its curves are boundaries.
// A triangle becomes three quadrilaterals. If there is any, each quadrilateral becomes four, so that the faces match.
#pragma once

#include "mesh/gmsh.hpp"
#include "mesh/mesh.hpp"

namespace rarefy {

struct Drawing {
  struct Curve {
    std::string name;                // or its number; "unnamed" has the border that is in no physical curve
    std::vector<ElementSide> sides;  // inside the gas, those of both elements
  };

  Mesh mesh;  // without boundaries, and not finished
  std::vector<Curve> curves;
  std::vector<std::int64_t> numbers;  // (element): that of its cell in the file

  // Physical curves of the file that are no use as boundaries, each with the cause and the remedy.
  std::map<std::string, std::string> unusable;
  bool has_lost_groups = false;  // as GmshMesh has it
};

// Throws InputError, naming the element, if the mesh is tangled, has a hanging node, or its pieces do not fit.
Drawing join_cells(const GmshMesh& file, double scale);

}  // namespace rarefy
