#include "solver/space/halo.hpp"

#include <algorithm>

#include "solver/runtime/profile.hpp"
#include "solver/space/view_copies.hpp"

namespace rarefy {

using namespace kernels;

static void copy_traces(Launch loops, const CopyTraces& kernel) {
  loops.elements = kernel.records.extent_int(0);
  loops.threads = kernel.domain.lines;
  with_real(kernel.of.g.is_single(), [&](auto real) { launch_on_lanes<decltype(real)>(loops, kernel); });
}

Halo::Halo(const Ranks& ranks, std::vector<Neighbour> neighbours, const Part& interior, const Domain& domain,
           bool with_g)
    : ranks_(&ranks), neighbours_(std::move(neighbours)) {
  batches_ = {{interior, {0, interior.first}, {interior.end(), domain.elements - interior.end()}}};
  for (const Neighbour& neighbour : neighbours_) faces_ += neighbour.faces;
  const size_t size = static_cast<size_t>(faces_) * domain.lines * Traced::greatest_width(domain, with_g);
  for (Buffer* buffer : {&out_, &in_}) {
    buffer->device = Array<double*>("rarefy::traces", size);
    if (!ranks.place().reads_device_memory) buffer->host = Kokkos::create_mirror(buffer->device);
  }
}

bool Halo::has_work(const Domain& domain, const Traced& traced) const {
  return !neighbours_.empty() && traced.width(domain) > 0;
}

Span<double***> Halo::records(const Buffer& buffer, const Domain& domain, const Traced& traced) const {
  return Span<double***>(buffer.device.data(), faces_, domain.lines, traced.width(domain));
}

void Halo::send(const Launch& loops, const Domain& domain, const Traced& traced) const {
  const Span<double***> out = records(out_, domain, traced);
  copy_traces(loops, {domain, traced, out, true});
  if (out_.host.size() > 0) copy_view(Span<double***>::host_mirror_type(out_.host.data(), out.layout()), out);
  Kokkos::fence();
  messages_.clear();
  size_t offset = 0;
  for (const Neighbour& neighbour : neighbours_) {
    const size_t count = neighbour.faces * out.extent(1) * out.extent(2);
    messages_.push_back({neighbour.rank, out_.for_mpi() + offset, count, in_.for_mpi() + offset, count});
    offset += count;
  }
  ranks_->begin_exchange(messages_);
}

void Halo::receive(const Launch& loops, const Domain& domain, const Traced& traced) const {
  static const std::string name = "rarefy::halo_wait";
  const Span<double***> in = records(in_, domain, traced);
  {
    const Region region(name);
    ranks_->end_exchange();
  }
  if (in_.host.size() > 0)
    Kokkos::deep_copy(Device(), bytes_of(in),
                      bytes_of(Span<double***>::host_mirror_type(in_.host.data(), in.layout())));
  copy_traces(loops, {domain, traced, in, false});
}

}  // namespace rarefy
