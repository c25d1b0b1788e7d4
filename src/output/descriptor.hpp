// An open file, which is closed when this ends or takes another. The number is negative if opening failed.
#pragma once

#include <unistd.h>

#include <utility>

namespace rarefy {

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { reset(-1); }

  void reset(int number) {
    if (const int old = std::exchange(number_, number); old >= 0) close(old);
  }
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

}  // namespace rarefy
