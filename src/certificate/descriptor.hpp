// The owner of a POSIX file descriptor.
#pragma once

#include <unistd.h>

namespace tbb_ecpp {

class Descriptor {
 public:
  // Takes the result of open(), which is negative on failure.
  explicit Descriptor(int descriptor) : descriptor_(descriptor) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (is_open()) close(descriptor_);
  }

  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
  [[nodiscard]] int get() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace tbb_ecpp
