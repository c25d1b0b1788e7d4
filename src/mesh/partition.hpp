// Shares a mesh's elements among ranks. Each gets a compact part, and about as many as any other.
#pragma once

#include "base/ranks.hpp"
#include "mesh/mesh.hpp"

namespace rarefy {

class Partition {
 public:
  Partition(const Mesh& mesh, const Ranks& ranks);

  // This rank's elements. Except on a line, those that touch another rank's come last.
  [[nodiscard]] const std::vector<int>& own() const { return own_; }
  [[nodiscard]] int owner(int element) const { return owners_[element]; }
  [[nodiscard]] int place_of(int element) const { return places_[element]; }  // in own(), or -1
  [[nodiscard]] bool is_in_runs() const { return is_in_runs_; }

  // Frames and snapshots give each rank a run of elements, whatever the partition. These move rows of values, one for
  // each element, from the order of own() to that, and back. All ranks must call them.
  [[nodiscard]] std::vector<double> to_runs(std::vector<double> rows) const;
  [[nodiscard]] std::vector<double> from_runs(const std::vector<double>& rows) const;

 private:
  [[nodiscard]] std::vector<double> moved(const std::vector<double>& rows, bool to_runs) const;

  const Ranks& ranks_;
  bool is_in_runs_;
  std::vector<int> owners_, places_, own_;
};

}  // namespace rarefy
