#include "race/stack.hpp"

#include <alloca.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <memory>

extern char* top_of_stack asm("__libc_stack_end");

namespace rarefy::race {
namespace {

char* page_of(char* at) { return at - reinterpret_cast<std::uintptr_t>(at) % getpagesize(); }

__attribute__((noinline)) void run_below(char* first_shut, const std::function<void()>* work) {
  const size_t bytes = page_of(top_of_stack) - first_shut;
  if (mprotect(first_shut, bytes, PROT_NONE) != 0) std::abort();
  (*work)();
  mprotect(first_shut, bytes, PROT_READ | PROT_WRITE);
}

}  // namespace

void with_stack_shut(std::function<void()> work) {
  const auto on_heap = std::make_unique<std::function<void()>>(std::move(work));
  const int page = getpagesize();
  char* gap = static_cast<char*>(alloca(2 * page));  // so that a page ends between the callers' frames and the next
  run_below(page_of(gap + page), on_heap.get());
}

}  // namespace rarefy::race
