#include "race/threads.hpp"

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <thread>

namespace rarefy::race {
namespace {

// The sanitizer knows nothing of a futex, so only `order` counts.
void sleep_while(std::atomic<int>& word, int value, std::memory_order order, const timespec* patience) {
  for (int turn = 0; word.load(order) == value; ++turn) {
    if (turn < 20) {
      std::this_thread::yield();
    } else if (syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, value, patience) != 0 && errno == ETIMEDOUT) {
      std::fputs("A lane has waited a minute at a barrier that another never reached\n", stderr);
      std::abort();
    }
  }
}

void advance(std::atomic<int>& word, std::memory_order order) {
  word.fetch_add(1, order);
  syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, INT_MAX);
}

// Starting a thread under the sanitizer takes longer than most launches, so they stay.
struct Worker {
  const std::function<void(int)>* work = nullptr;
  std::atomic<int> given{0};
  std::atomic<int> done{0};

  void serve(int index) {
    for (int job = 0;; ++job) {
      sleep_while(given, job, std::memory_order_acquire, nullptr);
      (*work)(index);
      advance(done, std::memory_order_release);
    }
  }
};

}  // namespace

void Barrier::wait() {
  static constexpr timespec minute{60, 0};
  const auto order = [&](std::memory_order strict) { return orders_memory_ ? strict : std::memory_order_relaxed; };
  const int round = round_.load(std::memory_order_relaxed);
  std::atomic_thread_fence(std::memory_order_seq_cst);  // the processor heeds fences, and the sanitizer does not
  if (arrived_.fetch_add(1, order(std::memory_order_acq_rel)) + 1 == threads_) {
    arrived_.store(0, std::memory_order_relaxed);
    std::atomic_thread_fence(std::memory_order_seq_cst);
    advance(round_, order(std::memory_order_release));
  } else {
    sleep_while(round_, round, order(std::memory_order_acquire), &minute);
  }
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

void on_threads(int count, const std::function<void(int)>& work) {
  if (count == 1) return work(0);
  static auto& workers = *new std::deque<Worker>;  // they outlive main
  for (int i = static_cast<int>(workers.size()); i < count; ++i) {
    std::thread(&Worker::serve, &workers.emplace_back(), i).detach();
  }
  for (int i = 0; i < count; ++i) {
    workers[i].work = &work;
    advance(workers[i].given, std::memory_order_release);
  }
  for (int i = 0; i < count; ++i) {
    sleep_while(workers[i].done, workers[i].given.load() - 1, std::memory_order_acquire, nullptr);
  }
}

}  // namespace rarefy::race
