// Where an entry of a list has its partner on another rank, a copy of that follows the rank's own entries.
#pragma once

#include <array>
#include <vector>

#include "base/ranks.hpp"
#include "kernels/backend/portability.hpp"

namespace rarefy {

class Ghosts {
 public:
  struct Shared {
    int rank;
    std::array<int, 2> key;  // the same there
    int entry;
  };

  Ghosts() = default;
  Ghosts(const Ranks& ranks, int own_count, std::vector<Shared> shared);

  // Of a list, with its ghosts.
  [[nodiscard]] int size() const { return own_count_ + static_cast<int>(entries_.size()); }
  // Calls take(entry, the place of its partner's copy) for each shared entry.
  template <class Take>
  void each_partner(const Take& take) const {
    for (size_t i = 0; i < entries_.size(); ++i) take(entries_[i], own_count_ + static_cast<int>(i));
  }

  // Renews the copies. All ranks must call it. A Value holds only doubles.
  template <class Value>
  void fill(Value* list) const {
    fill(reinterpret_cast<double*>(list), sizeof(Value) / sizeof(double));  // NOLINT(bugprone-sizeof-expression)
  }

 private:
  void fill(double* list, int width) const;

  const Ranks* ranks_ = nullptr;
  int own_count_ = 0;
  std::vector<int> entries_;
  std::vector<std::pair<int, int>> neighbours_;  // each one's rank, and its count of entries
  kernels::List<int> on_device_;
  mutable kernels::List<double> out_;
};

}  // namespace rarefy
