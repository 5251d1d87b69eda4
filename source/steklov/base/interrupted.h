#pragma once

#include <steklov/types.h>

#include <stdexcept>

namespace steklov {

/// Thrown by the progress callback after Ctrl-C or SIGTERM.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// While it lives, `check_for_interrupt` on this thread gives an empty line to the callback. That is for
/// waits behind an interface that hands no callback down, such as a geometry's.
class InterruptScope {
 public:
  explicit InterruptScope(Progress progress);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  Progress outer_;
};

void check_for_interrupt();

}  // namespace steklov
