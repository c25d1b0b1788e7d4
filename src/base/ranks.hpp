// The processes that share a run. This class is one process alone; src/mpi derives the one that speaks MPI.
// All ranks must make the same calls in the same order, apart from those that only ask where a rank stands.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

namespace rarefy {

// The elements of one rank, by their numbers in the whole mesh.
struct Part {
  int first = 0;
  int count = 0;

  [[nodiscard]] int end() const { return first + count; }
  [[nodiscard]] bool holds(int element) const { return element >= first && element < end(); }
};

class Ranks {
 public:
  struct Place {
    int rank = 0, size = 1;
    int rank_on_machine = 0, size_on_machine = 1;
    bool reads_device_memory = false;
    int communicator = 0;  // MPI's Fortran handle, for libraries that speak MPI themselves
  };

  enum class Reduction { sum, max };

  // To and from one other rank, whose counts must be the reverse.
  struct Message {
    int rank;
    const double* out;
    size_t out_count;
    double* in;
    size_t in_count;
    bool is_output = false;  // and so no part of the solver's Traffic
  };

  // What this rank has sent.
  struct Traffic {
    std::int64_t messages = 0, bytes = 0, reductions = 0;
  };

  Ranks() = default;
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  virtual ~Ranks() = default;

  [[nodiscard]] const Place& place() const { return place_; }
  [[nodiscard]] int rank() const { return place_.rank; }
  [[nodiscard]] int size() const { return place_.size; }
  [[nodiscard]] bool is_first() const { return rank() == 0; }
  [[nodiscard]] virtual Traffic traffic() const { return {}; }

  // Each rank has a run of elements. Their counts differ by one at most.
  [[nodiscard]] Part part_of(int elements) const;
  [[nodiscard]] int owner(int element, int elements) const;

  // For each vertex of a graph, the rank that it goes to, so that few edges are cut. None, if these ranks cannot tell.
  [[nodiscard]] virtual std::vector<int> split(const std::vector<std::vector<int>>& /*neighbours*/) const { return {}; }

  virtual void reduce(Reduction /*how*/, double* /*values*/, int /*count*/) const {}
  [[nodiscard]] virtual std::string broadcast(std::string text, int /*from*/) const { return text; }
  virtual void begin_exchange(const std::vector<Message>& /*messages*/) const {}
  virtual void end_exchange() const {}

  // Of a double, or of each entry of a struct or array that holds only doubles.
  template <class Doubles>
  [[nodiscard]] Doubles sum(const Doubles& own) const {
    return reduced(Reduction::sum, own);
  }
  template <class Doubles>
  [[nodiscard]] Doubles max(const Doubles& own) const {
    return reduced(Reduction::max, own);
  }
  // Each rank then has the sum of all ranks' values.
  template <class Doubles>
  void add_up(std::vector<Doubles>& values) const {
    static_assert(std::is_trivially_copyable_v<Doubles> && alignof(Doubles) == alignof(double));
    if (size() == 1 || values.empty()) return;
    reduce(Reduction::sum, reinterpret_cast<double*>(values.data()),
           static_cast<int>(values.size() * sizeof(Doubles) / sizeof(double)));
  }
  [[nodiscard]] bool any(bool own) const { return max(own ? 1.0 : 0.0) > 0; }
  void wait_for_all() const { static_cast<void>(any(false)); }

  // The text of the lowest rank that has any.
  [[nodiscard]] std::string first_text(const std::string& own) const;

  // These run work that may fail on some ranks, and then throw the lowest one's error on all.
  void together(const std::function<void()>& work) const;
  void on_first(const std::function<void()>& work) const;
  void in_turn(const std::function<void()>& work) const;

  // Reports the error that ends a run, once. If other ranks do not know of it, it ends them all with this status.
  virtual void report_failure(int /*status*/, const std::function<void()>& report) const { report(); }

 protected:
  explicit Ranks(const Place& place) : place_(place) {}

 private:
  template <class Doubles>
  [[nodiscard]] Doubles reduced(Reduction how, Doubles own) const {
    static_assert(std::is_trivially_copyable_v<Doubles> && alignof(Doubles) == alignof(double));
    if (size() == 1) return own;
    std::array<double, sizeof(own) / sizeof(double)> values{};  // NOLINT(bugprone-sizeof-expression)
    std::memcpy(values.data(), &own, sizeof(own));
    reduce(how, values.data(), static_cast<int>(values.size()));
    std::memcpy(static_cast<void*>(&own), values.data(), sizeof(own));
    return own;
  }

  Place place_;
};

const Ranks& one_rank();

}  // namespace rarefy
