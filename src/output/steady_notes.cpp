#include "output/steady_notes.hpp"

#include <nlohmann/json.hpp>

namespace rarefy {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Drive, low_pressure, high_pressure, temperature, speed)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RefinementRecord, refinements, set_keys, first_mesh, first_work, work, last_loads,
                                   is_grid_thinned, has_added_velocities, for_zeros)

std::string steady_notes(const Frame& frame) {
  nlohmann::json notes;
  if (frame.snapshot.drive) notes["drive"] = *frame.snapshot.drive;
  if (frame.refinement) notes["refinement"] = *frame.refinement;
  return notes.empty() ? "" : notes.dump();
}

bool read_steady_notes(const std::string& text, Frame& frame) try {
  const nlohmann::json notes = nlohmann::json::parse(text);
  if (notes.contains("drive")) frame.snapshot.drive = notes["drive"].get<Drive>();
  if (notes.contains("refinement")) frame.refinement = notes["refinement"].get<RefinementRecord>();
  return true;
} catch (const nlohmann::json::exception&) {
  return false;
}

}  // namespace rarefy
