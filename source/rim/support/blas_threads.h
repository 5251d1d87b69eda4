#pragma once

// What OpenBLAS needs so that tasks can call it.
namespace rim {

/// Holds BLAS to one thread while it lives: for work that is small, or already spread over tasks.
class SerialBlas {
 public:
  SerialBlas();
  ~SerialBlas();
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
};

/// False for OpenBLAS's serial build, whose callers share buffers without a lock. All tasks then run in one
/// thread.
bool is_blas_thread_safe();

/// OpenBLAS maps a buffer for each thread that calls it, and tries for ever if that fails. Under a limit on
/// the address space this maps them at once, and allows no more threads than have one. Throws InputError if
/// not even one fits.
void reserve_blas_buffers();

}  // namespace rim
