#pragma once

#include <cstddef>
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

  void load(const void* from) { parts = *static_cast<const Parts*>(from); }
  void store(void* to) const { *static_cast<Parts*>(to) = parts; }
  void add_to(void* sum) const { *static_cast<Parts*>(sum) += parts; }
  void subtract_from(void* sum) const { *static_cast<Parts*>(sum) -= parts; }

  /// Turns two registers of complex numbers into one of their real and one of their imaginary parts.
  static void separate(const Pack& low, const Pack& high, Pack& real, Pack& imaginary) {
    if constexpr (count == 1) {
      real.parts = __builtin_shufflevector(low.parts, high.parts, 0, 2);
      imaginary.parts = __builtin_shufflevector(low.parts, high.parts, 1, 3);
    } else if constexpr (count == 2) {
      real.parts = __builtin_shufflevector(low.parts, high.parts, 0, 2, 4, 6);
      imaginary.parts = __builtin_shufflevector(low.parts, high.parts, 1, 3, 5, 7);
    } else {
      real.parts = __builtin_shufflevector(low.parts, high.parts, 0, 2, 4, 6, 8, 10, 12, 14);
      imaginary.parts = __builtin_shufflevector(low.parts, high.parts, 1, 3, 5, 7, 9, 11, 13, 15);
    }
  }

  /// The inverse of `separate`.
  static void interleave(const Pack& real, const Pack& imaginary, Pack& low, Pack& high) {
    if constexpr (count == 1) {
      separate(real, imaginary, low, high);
    } else if constexpr (count == 2) {
      low.parts = __builtin_shufflevector(real.parts, imaginary.parts, 0, 4, 1, 5);
      high.parts = __builtin_shufflevector(real.parts, imaginary.parts, 2, 6, 3, 7);
    } else {
      low.parts = __builtin_shufflevector(real.parts, imaginary.parts, 0, 8, 1, 9, 2, 10, 3, 11);
      high.parts = __builtin_shufflevector(real.parts, imaginary.parts, 4, 12, 5, 13, 6, 14, 7, 15);
    }
  }

  /// Becomes i times `other`.
  void set_times_i(const Pack& other) {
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

/// Covers first … last − 1 by calls of body(Width<size>(), start), with sizes of `most` and then its halves.
template <int most, typename Body>
void in_groups(std::ptrdiff_t first, std::ptrdiff_t last, const Body& body) {
  for (; first + most <= last; first += most) {
    body(Width<most>(), first);
  }
  if constexpr (most > 1) {
    in_groups<most / 2>(first, last, body);
  }
}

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

/// The complex numbers in this processor's widest register. Tests lower it to reach the other kernels.
extern int vector_width;

/// Calls kernel(Width<count>()), compiled for the widest registers at hand.
template <typename Kernel>
auto with_widest_vectors(const Kernel& kernel) {
#ifdef __x86_64__
  if (vector_width == 4) {
    return run_with_avx512(kernel);
  }
  if (vector_width == 2) {
    return run_with_avx2(kernel);
  }
#endif
  return kernel(Width<1>());
}

}  // namespace rim
