#pragma once

#include <rim/region.h>
#include <rim/types.h>

#include <memory>
#include <optional>

namespace rim {

/// A factorization of A − σB.
class Factorization {
 public:
  virtual ~Factorization() = default;

  /// Overwrites each column b with (A − σB)⁻¹b.
  virtual void solve(Matrix& columns) const = 0;

  /// log det(A − σB), on any branch. Only Verification::determinant needs it.
  virtual std::optional<Complex> log_determinant() const { return std::nullopt; }
};

/// What a pencil promises about itself. The defaults are always safe.
struct Traits {
  /// Aᵀ = A and Bᵀ = B: the left eigenvector is the conjugate of the right one.
  bool symmetric = false;
  /// A and B are Hermitian and B is semidefinite: eigenvalues are real, and are returned exactly real.
  bool real_spectrum = false;
  /// Several threads may factorize at once, and each may use its own factorization.
  bool thread_safe = false;
  /// How many right-hand sides are worth solving together, 2 at least.
  unsigned block_size = 2;
};

/// The points with Re λ + |Im λ − height| / slope ≤ tip.
struct Wedge {
  double tip = 0;
  double slope = 1;
  double height = 0;
};

/// The eigenproblem A x = λ B x as the solver sees it. Derive from it to supply your own shifted solve.
class Pencil {
 public:
  virtual ~Pencil() = default;

  virtual Index size() const = 0;
  virtual Matrix multiply_a(const Matrix& columns) const = 0;
  virtual Matrix multiply_b(const Matrix& columns) const = 0;
  /// Returns null where A − σB is singular; the solver then picks another shift.
  virtual std::unique_ptr<Factorization> factorize(Complex shift) const = 0;
  virtual Traits traits() const { return {}; }
  /// A region that is known to hold all finite eigenvalues; its left end is ignored. It shortens a search by
  /// `Settings::count`, which otherwise has to clear a disc as large as the whole spectrum.
  virtual std::optional<Region> enclosure() const { return std::nullopt; }
  /// A wedge that is known to hold all finite eigenvalues. One may exist where B is singular. It is asked for
  /// if there is no enclosure.
  virtual std::optional<Wedge> wedge() const { return std::nullopt; }
};

}  // namespace rim
