// Threads that order memory only where they are told to, so that the thread sanitizer sees every other access.
// A mutex or a condition variable would order more, and hide races.
#pragma once

#include <atomic>
#include <functional>

namespace rarefy::race {

class Barrier {
 public:
  // One that does not order memory only keeps its threads in step, as a GPU's shuffle does.
  Barrier(int threads, bool orders_memory) : threads_(threads), orders_memory_(orders_memory) {}

  void wait();

 private:
  int threads_;
  bool orders_memory_;
  std::atomic<int> arrived_{0};
  std::atomic<int> round_{0};
};

// Calls work(0) to work(count - 1), each on a thread of its own, and waits for them.
void on_threads(int count, const std::function<void(int)>& work);

}  // namespace rarefy::race
