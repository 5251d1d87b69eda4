#pragma once

#include <stdexcept>

namespace steklov {

/// Thrown by the progress callback after Ctrl-C or SIGTERM.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

}  // namespace steklov
