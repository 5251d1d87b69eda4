#pragma once

#include <steklov/matrix_types.h>

// The building blocks from which a weak form is written, at one quadrature point.
namespace steklov {

/// A point of the domain, with what the medium is there.
struct Site {
  unsigned dimension = 2;
  /// The number of components of the equation's element.
  unsigned components = 1;
  Point position{};
  unsigned material = 0;
  double wavenumber = 0;
  /// The refractive index n. It need not be finite if k = 0.
  Complex index{};
  /// k²n, which is 0 if k is.
  Complex k2n{};
  /// The medium's a, for an equation that takes it.
  Tensor coefficient{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  /// On the boundary, the outward unit normal.
  Point normal{};
};

/// A real function at a point. Components and directions that do not exist hold 0.
struct Field {
  Point value{};
  /// gradient[i][j] = ∂uᵢ/∂xⱼ
  Tensor gradient{};
};

/// The sum of the products of all entries.
inline double inner(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline double inner(const Tensor& a, const Tensor& b) {
  return inner(a[0], b[0]) + inner(a[1], b[1]) + inner(a[2], b[2]);
}

inline double divergence(const Field& u) {
  return u.gradient[0][0] + u.gradient[1][1] + u.gradient[2][2];
}

inline Point curl(const Field& u) {
  const Tensor& g = u.gradient;
  return {g[2][1] - g[1][2], g[0][2] - g[2][0], g[1][0] - g[0][1]};
}

/// ε(u), the symmetric part of the gradient.
inline Tensor strain(const Field& u) {
  const Tensor& g = u.gradient;
  const Point shears{(g[1][2] + g[2][1]) / 2, (g[0][2] + g[2][0]) / 2, (g[0][1] + g[1][0]) / 2};
  return {
      {{g[0][0], shears[2], shears[1]}, {shears[2], g[1][1], shears[0]}, {shears[1], shears[0], g[2][2]}}};
}

/// A symmetric bilinear form at a point, as the matrix C of Σ C(s, t) uₛ vₜ. The *slots* s and t run over the
/// components, and for each over its value and then its derivatives.
class Integrand {
 public:
  using Form = std::function<Complex(const Field& u, const Field& v)>;
  /// Three components in three dimensions have 12 slots.
  using Table = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, 12, 12>;

  /// Evaluates the form at once, so it may refer to local variables. Throws InputError if it is not finite,
  /// not bilinear or not symmetric.
  Integrand(const Site& at, const Form& form);
  /// Takes the matrix itself, which must be exactly symmetric.
  Integrand(const Site& at, const Table& matrix);

  const Table& matrix() const { return matrix_; }

 private:
  Table matrix_;
};

}  // namespace steklov
