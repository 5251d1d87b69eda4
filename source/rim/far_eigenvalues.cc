#include "rim/far_eigenvalues.h"

#include <rim/error.h>

#include <algorithm>

#include "rim/pencils/problem.h"
#include "rim/search/rightmost.h"
#include "rim/support/linear_algebra.h"

namespace rim {
namespace {

/// D(A − λB)D for a real diagonal D.
class Congruent : public Pencil {
 public:
  Congruent(const Pencil& pencil, Vector diagonal) : pencil_(pencil), diagonal_(std::move(diagonal)) {}

  Index size() const override { return pencil_.size(); }
  Traits traits() const override { return pencil_.traits(); }
  Matrix scaled(const Matrix& columns) const { return diagonal_.asDiagonal() * columns; }
  Matrix multiply_a(const Matrix& columns) const override {
    return scaled(pencil_.multiply_a(scaled(columns)));
  }
  Matrix multiply_b(const Matrix& columns) const override {
    return scaled(pencil_.multiply_b(scaled(columns)));
  }

  std::unique_ptr<Factorization> factorize(Complex shift) const override {
    std::unique_ptr<Factorization> inner = pencil_.factorize(shift);
    return inner ? std::make_unique<Inverse>(std::move(inner), diagonal_.cwiseInverse()) : nullptr;
  }

 private:
  struct Inverse : Factorization {
    Inverse(std::unique_ptr<Factorization> inner, Vector diagonal)
        : inner(std::move(inner)), diagonal(std::move(diagonal)) {}

    void solve(Matrix& columns) const override {
      columns = diagonal.asDiagonal() * columns;
      inner->solve(columns);
      columns = diagonal.asDiagonal() * columns;
    }
    /// A constant factor changes no winding number.
    std::optional<Complex> log_determinant() const override { return inner->log_determinant(); }

    std::unique_ptr<Factorization> inner;
    Vector diagonal;
  };

  const Pencil& pencil_;
  Vector diagonal_;
};

}  // namespace

Findings search_with_massless_scaled(const Pencil& pencil, const Settings& settings, double rho) {
  Problem problem(pencil, settings);
  const Complex factor = std::max(1.0, rho / problem.scale_at(0));
  const Vector masses = pencil.multiply_b(problem.random_vectors(1));
  const Congruent balanced(pencil, masses.unaryExpr([&](Complex mass) { return mass == 0.0 ? factor : 1; }));
  Findings findings = search_pencil(balanced, settings, Scope::subregion);
  for (Eigenvalue& eigenvalue : findings.result.eigenvalues) {
    eigenvalue.vectors = balanced.scaled(eigenvalue.vectors);
    orthonormalize(eigenvalue.vectors);
  }
  return findings;
}

Findings widen_search_radius(Findings near, const Settings& settings, const SearchAtSize& search) {
  if (!near.search_radius) {
    return near;
  }
  // These radii are in units of ‖A‖/‖B‖. The first stretch must be cleared. The second counts only if it
  // comes out clean, or shows a value for sure: there rounding may have put what belongs to infinity, as it
  // does a Jordan block of size 2 at 1/√ε.
  constexpr double required = 1e4;
  constexpr double attempted = 1e8;
  const double unit = *near.search_radius / first_search_radius;
  const auto up_to = [&](Findings findings, double search_radius) {
    const double radius = *findings.search_radius;
    findings.search_radius = std::min(search_radius * unit, largest_size);
    const Region plane = Region().grown(*findings.search_radius);
    return search_rings(within_core(std::move(findings), radius), radius,
                        settings.count > 0 ? plane : settings.region_within(plane), settings, search);
  };
  Findings sure = up_to(std::move(near), required);
  if (!sure.result.unresolved.empty()) {
    return sure;
  }
  try {
    Findings farther = up_to(sure, attempted);
    const std::vector<Eigenvalue>& found = farther.result.eigenvalues;
    const bool has_news = std::any_of(found.begin(), found.end(), [&](const Eigenvalue& eigenvalue) {
      return eigenvalue.value.real() > *sure.search_radius &&
             eigenvalue.error_bound < 0.1 * eigenvalue.value.real();
    });
    if (has_news || conclude(farther, settings).complete) {
      return farther;
    }
  } catch (const InputError&) {  // balanced for such sizes, the pencil looks singular
    return sure;
  }
  return sure;
}

}  // namespace rim
