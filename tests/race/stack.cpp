#include "race/stack.hpp"

#include <alloca.h>
#include <sys/mman.h>
#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <string_view>

extern char* top_of_stack asm("__libc_stack_end");

namespace rarefy::race {
namespace {

std::string running;

char* page_of(char* at) { return at - reinterpret_cast<std::uintptr_t>(at) % getpagesize(); }

void report_fault(int /*signal*/) {
  for (const std::string_view words : {std::string_view("The kernel "), std::string_view(running),
                                       std::string_view(" touched the host's stack, or memory that is nobody's\n")}) {
    if (write(STDERR_FILENO, words.data(), words.size()) < 0) break;
  }
  _exit(66);
}

__attribute__((noinline)) void run_below(char* first_shut, const std::function<void()>* work) {
  const size_t bytes = page_of(top_of_stack) - first_shut;
  if (mprotect(first_shut, bytes, PROT_NONE) != 0) std::abort();
  (*work)();
  mprotect(first_shut, bytes, PROT_READ | PROT_WRITE);
}

}  // namespace

void with_stack_shut(const std::string& label, std::function<void()> work) {
  running = label;
  std::signal(SIGSEGV, report_fault);  // each time, since Catch sets its own for every test
  const auto on_heap = std::make_unique<std::function<void()>>(std::move(work));
  const int page = getpagesize();
  char* gap = static_cast<char*>(alloca(2 * page));  // so that a page ends between the callers' frames and the next
  run_below(page_of(gap + page), on_heap.get());
}

}  // namespace rarefy::race
