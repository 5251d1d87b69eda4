// The matrix overloads of solve(). They balance the pencil first. Where that leaves the answer short of the
// precision, they try a thorough balancing, and rings of their own for eigenvalues of very different sizes.
#include <rim/dense_pencil.h>
#include <rim/solve.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "rim/algebra/scaling.h"
#include "rim/far_eigenvalues.h"
#include "rim/pencils/structure.h"
#include "rim/search/rightmost.h"
#include "rim/support/linear_algebra.h"

namespace rim {
namespace {

/// Eigenvalues that differ in size by less than this can share a balancing.
constexpr double one_scale = 1e4;
/// An irrational factor keeps the cuts between rings off round numbers.
constexpr double off_round = 1.0471975511965976;

/// The largest ratio of an error bound to the precision; 1 if all are within it. Infinite for an incomplete
/// list.
double shortfall(const Findings& findings, const Settings& settings) {
  double worst = findings.result.unresolved.empty() ? 1 : std::numeric_limits<double>::infinity();
  for (const Eigenvalue& eigenvalue : findings.result.eigenvalues) {
    worst = std::max(worst, eigenvalue.error_bound / settings.resolution(eigenvalue.value));
  }
  return worst;
}

/// The better of two answers. If both are incomplete, that is the one with more values.
Findings better(Findings first, Findings second, const Settings& settings) {
  const auto rank = [&](const Findings& findings) {
    return std::pair(shortfall(findings, settings), -static_cast<double>(findings.result.eigenvalues.size()));
  };
  if (rank(second) < rank(first)) {
    std::swap(first, second);
  }
  add_work(first.result.statistics, second.result.statistics);
  first.result.boxes.insert(first.result.boxes.end(), second.result.boxes.begin(), second.result.boxes.end());
  return first;
}

Moduli moduli(const Matrix& matrix) {
  return matrix.cwiseAbs().sparseView();
}

Moduli moduli(const SparseMatrix& matrix) {
  return matrix.cwiseAbs();
}

/// Inverse iteration, until an iterate is accepted. A step gains up to 14 decades, of the 300 that a double
/// spans.
bool iterate_inverse(const Pencil& pencil, Complex shift, Matrix iterate,
                     const std::function<bool(const Matrix&)>& accept) {
  constexpr int most_steps = 24;
  const auto inverse = pencil.factorize(shift);
  for (int step = 0; inverse && step < most_steps && iterate.allFinite(); ++step) {
    iterate = pencil.multiply_b(iterate);
    inverse->solve(iterate);
    // Dividing by R orthonormalizes too, and unlike reflections it mixes no rows.
    Matrix reflected = iterate;
    iterate = orthonormalize(reflected).triangularView<Eigen::Upper>().solve<Eigen::OnTheRight>(iterate);
    if (iterate.allFinite() && accept(iterate)) {
      return true;
    }
  }
  return false;
}

template <typename MatrixPencil, typename AnyMatrix>
class BalancedSearch {
 public:
  BalancedSearch(const AnyMatrix& a, const AnyMatrix& b, const Settings& settings)
      : a_(a),
        b_(b),
        settings_(settings),
        a_moduli_(moduli(a)),
        b_moduli_(moduli(b)),
        norm_a_(a_moduli_.blueNorm()),
        norm_b_(b_moduli_.blueNorm()) {}

  Findings run() const {
    if (settings_.count > 0) {
      return rightmost();
    }
    return settings_.needs_bound() ? in_unbounded_region() : in_region();
  }

 private:
  /// Takes an eigenvalue's vectors from the scaled pencil to the given one. That magnifies the rounding
  /// errors of their small entries. Inverse iteration, whose solves keep small entries accurate, then removes
  /// them.
  bool restore_vectors(const Pencil& pencil, const Scaling& scaling, Eigenvalue& eigenvalue) const {
    if (scaling.columns.isZero() && scaling.rows.isZero()) {
      return true;
    }
    const Complex value = eigenvalue.value;
    const double allowed =
        std::max(1e3 * epsilon, 10 * eigenvalue.residual) * (norm_a_ + std::abs(value) * norm_b_) +
        eigenvalue.error_bound * norm_b_;
    const auto is_accurate = [&] {
      const Vector first = eigenvalue.vectors.col(0);
      return length(a_ * first - value * (b_ * first)) <= allowed;
    };
    const auto is_accurate_if_restored = [&](const Matrix& iterate) {
      eigenvalue.vectors = iterate;
      scaling.restore(eigenvalue.vectors);
      return is_accurate();
    };
    const Matrix balanced = eigenvalue.vectors;
    if (is_accurate_if_restored(balanced)) {
      return true;
    }
    const Matrix unrefined = eigenvalue.vectors;
    // A shift too near would make the vectors of a Jordan block collapse.
    const Complex shift =
        value + eigenvalue.error_bound + (balanced.cols() == 1 ? 0 : 1e3 * settings_.resolution(value));
    if (iterate_inverse(pencil, shift, balanced, is_accurate_if_restored)) {
      return true;
    }
    // The entries that lead in the given pencil may underflow in the balanced one. The restored vector may
    // then be another eigenvalue's, so the iteration in the given pencil starts from the balanced one. There
    // a small residual comes at once, and proves little, so the iterates must also have settled.
    eigenvalue.vectors = unrefined;
    const auto has_settled = [&](const Matrix& iterate) {
      const Matrix before = std::exchange(eigenvalue.vectors, iterate);
      orthonormalize(eigenvalue.vectors);
      const Matrix& now = eigenvalue.vectors;
      return length(before - product(now, product(now, before, Form::adjoint))) < std::sqrt(epsilon) &&
             is_accurate();
    };
    if (iterate_inverse(MatrixPencil(a_, b_), shift, balanced, has_settled)) {
      return true;
    }
    eigenvalue.vectors = unrefined;
    return false;
  }

  Findings scaled(const Scaling& scaling, const Settings& settings, Scope scope) const {
    const MatrixPencil pencil(scaling.of(a_), scaling.of(b_));
    Findings findings = search_pencil(pencil, settings, scope);
    for (Eigenvalue& eigenvalue : findings.result.eigenvalues) {
      if (!restore_vectors(pencil, scaling, eigenvalue)) {
        findings.result.warnings.push_back("the vectors of the eigenvalue " +
                                           describe(eigenvalue.value, settings) +
                                           " are accurate only in the balanced pencil");
      }
    }
    return findings;
  }

  Findings at_size(const Settings& settings, double rho, Scope scope = Scope::whole) const {
    const Moduli weights = a_moduli_ + rho * b_moduli_;
    Scaling scaling = quick_scaling(a_moduli_, b_moduli_, rho);
    // Only an unsymmetric pencil can be graded. A rival within a few factors of 2 would give the same answer.
    bool may_have_rival = Moduli(weights - Moduli(weights.transpose())).cwiseAbs().sum() > 0;
    std::optional<Scaling> rival;
    const auto has_rival = [&] {
      if (std::exchange(may_have_rival, false)) {
        rival = thorough_scaling(a_moduli_, b_moduli_, rho);
        if (!(rival->distance(scaling) > 4)) {
          rival.reset();
        }
      }
      return rival.has_value();
    };
    // A search in a strongly graded pencil takes long to fail.
    if (may_have_rival && decades_of_grading(weights) > 6 && has_rival()) {
      std::swap(scaling, *rival);
    }
    const auto second_attempt = [&] { return scaled(*rival, settings, scope); };
    Findings first;
    try {
      first = scaled(scaling, settings, scope);
    } catch (const InputError&) {  // a poor scaling can make a regular pencil look singular
      if (!has_rival()) {
        throw;
      }
      return second_attempt();
    }
    // A rival beyond the range of a double comes from a long Jordan chain. Scaling shrinks the disc over
    // which rounding scatters that, and the search would go on to extract all of it, to no purpose.
    constexpr int range_of_double = 2048;
    if (shortfall(first, settings) > 1 && has_rival() && rival->distance(scaling) < range_of_double) {
      return unless_singular(std::move(first), settings, second_attempt);
    }
    return first;
  }

  /// The better of an answer and a second attempt, under whose scaling the pencil may look singular.
  static Findings unless_singular(Findings first, const Settings& settings,
                                  const std::function<Findings()>& attempt) {
    Findings second;
    try {
      second = attempt();
    } catch (const InputError&) {
      return first;
    }
    return better(std::move(first), std::move(second), settings);
  }

  /// A huge singular block makes the pencil singular, to rounding, for all small z. If it is regular for the
  /// largest, only this region is beyond double precision.
  Findings unless_drowned(const Settings& settings, double rho, Scope scope) const {
    try {
      return at_size(settings, rho, scope);
    } catch (const InputError&) {
      const Scaling for_largest = quick_scaling(a_moduli_, b_moduli_, row_ratios().second);
      const MatrixPencil pencil(for_largest.of(a_), for_largest.of(b_));
      Problem(pencil, settings).require_regular();
    }
    Findings drowned;
    drowned.result.region = settings.region;
    drowned.result.unresolved = {settings.region};
    drowned.result.warnings = {
        "beside its largest entries, rounding leaves the pencil singular in part of the region"};
    return drowned;
  }

  SearchAtSize search_at_size() const {
    return [this](const Settings& settings, double rho) { return at_size(settings, rho, Scope::subregion); };
  }

  /// ‖A‖/‖B‖, unless rows without mass make up the norm of A.
  double typical_size() const {
    const double largest = row_ratios().second;
    const double ratio = largest > 0 && one_scale * largest < norm_a_ / norm_b_ ? largest : norm_a_ / norm_b_;
    return ratio > 0 && std::isfinite(ratio) ? ratio : 1;
  }

  /// The size of the region's eigenvalues, but no more than the size of all.
  double size_in(const Region& region) const {
    const double farthest = std::abs(region.center()) + region.diameter() / 2;
    return farthest > 0 ? std::min(farthest, typical_size()) : typical_size();
  }

  /// Below this size the precision is absolute, and smaller rings would gain nothing.
  double unit_size() const {
    return settings_.unit * std::min(1.0, settings_.precision / Settings().precision);
  }

  Findings in_region() const {
    const Region& region = settings_.region;
    const double radius = off_round * std::sqrt(one_scale) * std::max(unit_size(), region.distance(0));
    const auto by_rings = [&] {
      Settings of_core = settings_;
      of_core.region = *within_square(region, radius);
      return search_rings(unless_drowned(of_core, size_in(of_core.region), Scope::whole), radius, region,
                          settings_, [this](const Settings& subregion, double rho) {
                            return unless_drowned(subregion, rho, Scope::subregion);
                          });
    };
    // Far out, the infinite eigenvalues of a constraint drown the whole region in rounding noise, and a
    // search takes long to fail.
    const bool has_constraints = (b_moduli_ * Eigen::VectorXd::Ones(b_.cols())).minCoeff() == 0;
    if (has_constraints && outer_half_width(region) > one_scale * std::max(radius, row_ratios().first)) {
      return by_rings();
    }
    Findings whole = at_size(settings_, size_in(region));
    const std::vector<Eigenvalue>& found = whole.result.eigenvalues;
    const double of_rounding =
        100 * epsilon * row_ratios().first;  // no balancing does better than the smallest row
    const bool is_swamped = std::any_of(found.begin(), found.end(), [&](const Eigenvalue& eigenvalue) {
      return eigenvalue.error_bound > std::max(settings_.resolution(eigenvalue.value), of_rounding) &&
             one_scale * std::abs(eigenvalue.value) < outer_half_width(region);
    });
    if (outer_half_width(region) <= radius || (whole.result.unresolved.empty() && !is_swamped)) {
      return whole;
    }
    return unless_singular(std::move(whole), settings_, by_rings);
  }

  /// The least and the largest ratio of a row of A to its row of B, which show the sizes of the eigenvalues.
  std::pair<double, double> row_ratios() const {
    const Eigen::VectorXd ones = Eigen::VectorXd::Ones(a_.rows());
    const Eigen::ArrayXd of_b = b_moduli_ * ones;
    const Eigen::ArrayXd ratios = (a_moduli_ * ones).array() / of_b;
    return {std::max(unit_size(), (of_b > 0).select(ratios, largest_size).minCoeff()),
            std::min(largest_size, (of_b > 0).select(ratios, 0).maxCoeff())};
  }

  Findings in_unbounded_region() const {
    const double largest = row_ratios().second;
    const Scaling for_largest = quick_scaling(a_moduli_, b_moduli_, largest);
    const MatrixPencil pencil(for_largest.of(a_), for_largest.of(b_));
    Problem problem(pencil, settings_);
    BoundedRegion bounded =
        problem.norm_b() > 0 ? bound_region(problem) : BoundedRegion{settings_.region, {}};
    if (bounded.search_radius) {
      bounded.search_radius = one_scale * std::max(largest, typical_size());
      bounded.region = settings_.region_within(Region().grown(*bounded.search_radius));
    }
    Settings settings = settings_;
    settings.any_real_part = settings.any_imaginary_part = false;
    settings.region = *within_square(bounded.region, largest_size);
    Findings findings = BalancedSearch(a_, b_, settings).in_region();
    findings.search_radius = bounded.search_radius;
    return findings;
  }

  Findings in_one_balancing() const {
    return widen_search_radius(at_size(settings_, typical_size()), settings_, search_at_size());
  }

  Findings rightmost() const {
    const auto [least, largest] = row_ratios();
    if (largest <= one_scale * one_scale * least) {
      return in_one_balancing();
    }
    // One balancing would make a single cluster of all small eigenvalues, however many they are.
    const double radius = off_round * std::sqrt(one_scale) * least;
    Settings of_core = settings_;
    of_core.region = Region().grown(radius);
    Findings core = at_size(of_core, least, Scope::subregion);

    const Scaling for_largest = quick_scaling(a_moduli_, b_moduli_, largest);
    const MatrixPencil pencil(for_largest.of(a_), for_largest.of(b_));
    Problem problem(pencil, settings_);
    const std::optional<double> bound = spectral_bound(problem);
    const Region all = Region().grown(std::min(bound.value_or(one_scale * largest), largest_size));
    core.search_radius = bound ? std::nullopt : std::optional(all.re_max);
    Findings by_rings = search_rings(std::move(core), radius, all, settings_, search_at_size());
    if (by_rings.result.unresolved.empty() && shortfall(by_rings, settings_) < one_scale) {
      return by_rings;
    }
    return unless_singular(std::move(by_rings), settings_, [&] { return in_one_balancing(); });
  }

  const AnyMatrix& a_;
  const AnyMatrix& b_;
  const Settings& settings_;
  Moduli a_moduli_;
  Moduli b_moduli_;
  double norm_a_;
  double norm_b_;
};

template <typename MatrixPencil, typename AnyMatrix>
Result solve_balanced(const AnyMatrix& a, const AnyMatrix& b, const Settings& settings) {
  validate(settings);
  check_matrices(a, b);
  return conclude(BalancedSearch<MatrixPencil, AnyMatrix>(a, b, settings).run(), settings);
}

}  // namespace

Result solve(const Matrix& a, const Matrix& b, const Settings& settings) {
  return solve_balanced<DensePencil>(a, b, settings);
}

Result solve(const SparseMatrix& a, const SparseMatrix& b, const Settings& settings) {
  return solve_balanced<SparsePencil>(a, b, settings);
}

}  // namespace rim
