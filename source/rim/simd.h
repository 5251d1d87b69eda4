#pragma once

#include <complex>
#include <type_traits>

// Hand-written kernels that use the widest vectors of the processor they run on, in a portable build.
namespace rim {

template <int count>
struct Register {
  // An alias would drop the attributes.
  typedef double Type __attribute__((vector_size(16 * count), aligned(8), may_alias));
};

/// `count` complex numbers in one register.
template <int count>
struct Pack {
  using Parts = typename Register<count>::Type;

  void load(const std::complex<double>* from) { parts = *reinterpret_cast<const Parts*>(from); }
  void store(std::complex<double>* to) const { *reinterpret_cast<Parts*>(to) = parts; }

  /// Becomes i times `other`.
  void turn(const Pack& other) {
    if constexpr (count == 1) {
      parts = __builtin_shufflevector(other.parts, other.parts, 1, 0) * Parts{-1, 1};
    } else if constexpr (count == 2) {
      parts = __builtin_shufflevector(other.parts, other.parts, 1, 0, 3, 2) * Parts{-1, 1, -1, 1};
    } else {
      parts = __builtin_shufflevector(other.parts, other.parts, 1, 0, 3, 2, 5, 4, 7, 6) *
              Parts{-1, 1, -1, 1, -1, 1, -1, 1};
    }
  }

  /// The sum of the real parts plus `sign` times that of the imaginary parts.
  double total(double sign) const {
    double sum = 0;
    for (int i = 0; i < count; ++i) {
      sum += parts[2 * i] + sign * parts[2 * i + 1];
    }
    return sum;
  }

  Parts parts{};
};

template <int count>
using Width = std::integral_constant<int, count>;

#ifdef __x86_64__
template <typename Kernel>
[[gnu::target("avx512f,avx512dq,fma"), gnu::flatten]] auto run_with_avx512(const Kernel& kernel) {
  return kernel(Width<4>());
}

template <typename Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] auto run_with_avx2(const Kernel& kernel) {
  return kernel(Width<2>());
}
#endif

/// Calls kernel(Width<count>()), compiled for the widest registers at hand.
template <typename Kernel>
auto with_widest_vectors(const Kernel& kernel) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512dq") != 0) {
    return run_with_avx512(kernel);
  }
  if (__builtin_cpu_supports("avx2") != 0 && __builtin_cpu_supports("fma") != 0) {
    return run_with_avx2(kernel);
  }
#endif
  return kernel(Width<1>());
}

}  // namespace rim
