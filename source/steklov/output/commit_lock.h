#pragma once

#include <mutex>

namespace steklov {

/// A `Folder` holds this while it opens a file or moves its files in. Who takes it can end the process, and
/// leave results that are all old or all new.
struct CommitLock {
  static CommitLock& of_process() {
    static auto* const lock = new CommitLock;  // it may be needed while the static objects are destroyed
    return *lock;
  }

  std::recursive_mutex mutex;
  bool has_committed = false;
};

}  // namespace steklov
