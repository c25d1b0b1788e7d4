// Ranks that speak MPI. Only the program rarefy-mpi links this, so nothing else loads or starts MPI.
#pragma once

#include <mpi.h>

#include "base/ranks.hpp"

namespace rarefy {

class MpiRanks : public Ranks {
 public:
  // Those processes of MPI_COMM_WORLD that name the same job. MPI must be running while this lives.
  explicit MpiRanks(const std::string& job);
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;
  ~MpiRanks() override;

  [[nodiscard]] Traffic traffic() const override { return traffic_; }
  [[nodiscard]] std::vector<int> split(const std::vector<std::vector<int>>& neighbours) const override;
  void reduce(Reduction how, double* values, int count) const override;
  [[nodiscard]] std::string broadcast(std::string text, int from) const override;
  void begin_exchange(const std::vector<Message>& messages) const override;
  void end_exchange() const override;
  void report_failure(int status, const std::function<void()>& report) const override;

 private:
  [[nodiscard]] bool all_have_failed() const;
  [[nodiscard]] bool is_lowest_to_fail() const;

  MPI_Comm group_;
  MPI_Comm failures_ = MPI_COMM_NULL;  // apart, since the other ranks may be waiting in any call on the group
  mutable std::vector<MPI_Request> requests_;
  mutable Traffic traffic_;
};

}  // namespace rarefy
