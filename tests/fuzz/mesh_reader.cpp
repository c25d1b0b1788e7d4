// For libFuzzer: any bytes give a mesh or an InputError, and never a crash, a hang or a vast allocation.
#include <cstdlib>

#include "base/errors.hpp"
#include "mesh/boundaries.hpp"
#include "mesh/periodic.hpp"
#include "mesh/refine.hpp"
#include "mesh/sizes.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, size_t size) try {
  using namespace rarefy;
  Drawing drawing = join_cells(parse_gmsh({bytes, size}, "fuzz.msh"), 1);
  std::set<std::string> all;
  for (const Drawing::Group& curve : drawing.groups) all.insert(curve.name);
  if (!mark_boundaries(drawing, all, {}).empty()) std::abort();

  Mesh fine = refined(drawing.mesh);
  fine.finish();
  drawing.mesh.finish();
  if (fine.border.size() != (fine.axes == 3 ? 4 : 2) * drawing.mesh.border.size()) std::abort();
  static_cast<void>(measure_sizes(fine, 2));
  static_cast<void>(find_faceted_curves(fine));
  if (!all.empty()) join_periodic(fine, 0, all.size() > 1 ? 1 : 0);
  return 0;
} catch (const rarefy::InputError&) {
  return 0;
}
