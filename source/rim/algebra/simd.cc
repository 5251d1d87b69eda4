#include "rim/support/simd.h"

namespace rim {
namespace {

int detect_vector_width() {
#ifdef __x86_64__
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx512dq") != 0) {
    return 4;
  }
  if (__builtin_cpu_supports("avx2") != 0 && __builtin_cpu_supports("fma") != 0) {
    return 2;
  }
#endif
  return 1;
}

}  // namespace

int vector_width = detect_vector_width();

}  // namespace rim
