#pragma once

#include <tbb/parallel_invoke.h>

namespace steklov {

/// Calls body(0) and body(1), for the two halves of a tree: as tasks if they are large enough to repay that.
template <typename Body>
void for_both_halves(bool are_large, const Body& body) {
  if (are_large) {
    tbb::parallel_invoke([&] { body(0); }, [&] { body(1); });
  } else {
    body(0);
    body(1);
  }
}

}  // namespace steklov
