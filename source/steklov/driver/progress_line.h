#pragma once

#include <steklov/types.h>

#include <memory>

namespace steklov {

/// Once a run has become long: the time so far, the time left, and what is being done, on standard error. A
/// terminal gets one line, which is redrawn, and erased before anything else is printed. A file or a pipe
/// gets a line a minute.
class ProgressLine {
 public:
  /// It times the work of the thread that makes it.
  explicit ProgressLine(bool is_quiet);
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  /// The callback by which the work says what it does. After Ctrl-C or SIGTERM it throws `Interrupted`.
  Progress callback() const;

 private:
  class Display;
  std::shared_ptr<Display> display_;
};

}  // namespace steklov
