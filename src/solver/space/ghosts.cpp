#include "solver/space/ghosts.hpp"

#include <tuple>

#include "kernels/backend/parallel.hpp"
#include "solver/runtime/profile.hpp"
#include "solver/space/view_copies.hpp"

namespace rarefy {

using namespace kernels;

static void pack_entries(const double* list, int width, const List<int>& entries, double* out) {
  launch_on_elements(
      "rarefy::pack_ghosts", entries.extent_int(0) * width,
      KOKKOS_LAMBDA(int i) { out[i] = list[static_cast<size_t>(entries(i / width)) * width + i % width]; });
}

Ghosts::Ghosts(const Ranks& ranks, int own_count, std::vector<Shared> shared) : ranks_(&ranks), own_count_(own_count) {
  std::sort(shared.begin(), shared.end(),
            [](const Shared& a, const Shared& b) { return std::tie(a.rank, a.key) < std::tie(b.rank, b.key); });
  for (const Shared& one : shared) {
    if (neighbours_.empty() || neighbours_.back().first != one.rank) neighbours_.emplace_back(one.rank, 0);
    ++neighbours_.back().second;
    entries_.push_back(one.entry);
  }
  if (!entries_.empty()) on_device_ = uploaded("rarefy::shared_entries", entries_);
}

void Ghosts::fill(double* list, int width) const {
  if (entries_.empty()) return;
  const size_t size = entries_.size() * width;
  if (out_.size() < size) out_ = List<double>("rarefy::ghosts", size);
  pack_entries(list, width, on_device_, out_.data());
  const Span<double*> out(out_.data(), size);
  const Span<double*> in(list + static_cast<size_t>(own_count_) * width, size);
  const bool is_direct = ranks_->place().reads_device_memory;
  const std::vector<double> sent = is_direct ? std::vector<double>() : download(out);
  std::vector<double> received(sent.size());
  Kokkos::fence();

  const Region region("rarefy::halo_wait");
  std::vector<Ranks::Message> messages;
  size_t offset = 0;
  for (const auto& [rank, entries] : neighbours_) {
    const size_t count = static_cast<size_t>(entries) * width;
    messages.push_back({rank, (is_direct ? out.data() : sent.data()) + offset, count,
                        (is_direct ? in.data() : received.data()) + offset, count});
    offset += count;
  }
  ranks_->begin_exchange(messages);
  ranks_->end_exchange();
  if (!is_direct) upload(in, received);
}

}  // namespace rarefy
