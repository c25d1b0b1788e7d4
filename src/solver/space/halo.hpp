// The exchange of traces between ranks, hidden behind the work on the elements that need none.
#pragma once

#include <array>
#include <vector>

#include "base/ranks.hpp"
#include "kernels/dg/launch_on_mesh.hpp"
#include "kernels/dg/shared_traces.hpp"

namespace rarefy {

class Halo {
 public:
  // Both ranks list the faces between them in the same order.
  struct Neighbour {
    int rank;
    int faces;
  };

  Halo() = default;
  // The `interior` elements have no shared faces.
  Halo(const Ranks& ranks, std::vector<Neighbour> neighbours, const Part& interior, const kernels::Domain& domain,
       bool with_g);

  // Calls work(loops) for parts that cover all elements, and brings it the traces that it reads.
  template <class Work>
  void overlap(const kernels::Launch& loops, const kernels::Domain& domain, const kernels::Traced& traced,
               const Work& work) const {
    const bool alone = !has_work(domain, traced);
    const std::array<Part, 3> batches = alone ? std::array<Part, 3>{{{0, loops.elements}}} : batches_;
    if (!alone) send(loops, domain, traced);
    for (size_t i = 0; i < batches.size(); ++i) {
      if (!alone && i == 1) receive(loops, domain, traced);
      if (batches[i].count > 0) work(loops.over(batches[i].first, batches[i].count));
    }
  }
  // The work is one kernel without a velocity axis.
  template <class Kernel>
  void overlap(const kernels::Launch& loops, const kernels::Traced& traced, const Kernel& kernel) const {
    overlap(loops, kernel.domain, traced, [&](const kernels::Launch& part) { launch_on_mesh(part, kernel); });
  }

  // With no work to hide it behind.
  void exchange(const kernels::Launch& loops, const kernels::Domain& domain, const kernels::Traced& traced) const {
    if (!has_work(domain, traced)) return;
    send(loops, domain, traced);
    receive(loops, domain, traced);
  }

 private:
  struct Buffer {
    kernels::Array<double*> device;
    kernels::Array<double*>::host_mirror_type host;  // only if MPI cannot read the device's memory

    [[nodiscard]] double* for_mpi() const { return host.size() > 0 ? host.data() : device.data(); }
  };

  void send(const kernels::Launch& loops, const kernels::Domain& domain, const kernels::Traced& traced) const;
  void receive(const kernels::Launch& loops, const kernels::Domain& domain, const kernels::Traced& traced) const;
  [[nodiscard]] bool has_work(const kernels::Domain& domain, const kernels::Traced& traced) const;
  [[nodiscard]] kernels::Span<double***> records(const Buffer& buffer, const kernels::Domain& domain,
                                                 const kernels::Traced& traced) const;

  const Ranks* ranks_ = nullptr;
  std::vector<Neighbour> neighbours_;
  int faces_ = 0;
  std::array<Part, 3> batches_{};  // the interior, and those before and after it
  Buffer out_, in_;
  mutable std::vector<Ranks::Message> messages_;
};

}  // namespace rarefy
