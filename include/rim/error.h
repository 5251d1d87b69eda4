#pragma once

#include <stdexcept>

namespace rim {

/// The caller's data or settings cannot be used. The message names the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace rim
