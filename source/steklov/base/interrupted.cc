#include "steklov/base/interrupted.h"

#include <utility>

namespace steklov {
namespace {

thread_local Progress progress_in_scope;

}  // namespace

InterruptScope::InterruptScope(Progress progress)
    : outer_(std::exchange(progress_in_scope, std::move(progress))) {}

InterruptScope::~InterruptScope() {
  progress_in_scope = std::move(outer_);
}

void check_for_interrupt() {
  if (progress_in_scope) {
    progress_in_scope("");
  }
}

}  // namespace steklov
