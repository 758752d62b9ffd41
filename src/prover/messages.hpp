// The caller's callbacks, which any thread may use but never two at a time.
#pragma once

#include <mutex>
#include <string>

#include "tbb_ecpp/prove.hpp"

namespace tbb_ecpp {

class Messages {
 public:
  explicit Messages(const ProveOptions& options) : options_(options) {}

  void warn(const std::string& text) {
    const std::scoped_lock lock(mutex_);
    if (options_.on_warning) options_.on_warning(text);
  }
  void report(const Progress& progress) {
    const std::scoped_lock lock(mutex_);
    if (options_.on_progress) options_.on_progress(progress);
  }

 private:
  const ProveOptions& options_;
  std::mutex mutex_;
};

}  // namespace tbb_ecpp
