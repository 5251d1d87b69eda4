#pragma once

#include <utility>

namespace steklov {

/// Storage that a thread uses again from call to call. It is out on loan while this object lives: a plugin
/// that waits for tasks of its own may be handed another of ours on the same thread, and that gets fresh
/// storage.
template <typename Storage>
class ThreadBuffer {
 public:
  ThreadBuffer() : storage_(std::exchange(spare(), Storage())) {}
  ~ThreadBuffer() { spare() = std::move(storage_); }
  ThreadBuffer(const ThreadBuffer&) = delete;
  ThreadBuffer& operator=(const ThreadBuffer&) = delete;

  Storage& operator*() { return storage_; }

 private:
  static Storage& spare() {
    thread_local Storage kept;
    return kept;
  }

  Storage storage_;
};

}  // namespace steklov
