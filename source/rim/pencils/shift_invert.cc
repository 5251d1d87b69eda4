#include "rim/pencils/shift_invert.h"

#include <limits>

#include "rim/support/linear_algebra.h"

namespace rim {

ShiftInvert::ShiftInvert(Problem& problem, Complex shift)
    : problem_(&problem), shift_(shift), factorization_(problem.factorize(shift)) {
  Matrix iterate = factorization_ ? random_start(1) : Matrix();
  if (!factorization_ || problem.looks_singular(shift, iterate)) {
    problem.require_regular();
  }
  if (!factorization_ || !iterate.allFinite()) {
    norm_ = std::numeric_limits<double>::infinity();
    return;
  }
  // The first vector is raw: a non-normal T is far larger on it than on its own range.
  const Matrix raw = problem.random_vectors(1);
  Matrix pair(raw.rows(), 2);
  pair << raw / raw.norm(), iterate / length(iterate);
  pair = apply(pair);
  norm_ = pair.allFinite() ? lengths(pair).maxCoeff() : std::numeric_limits<double>::infinity();
}

std::optional<ShiftInvert> ShiftInvert::near(Problem& problem, const Region& area) {
  // A Krylov basis carries errors of ε‖T‖, so ‖T‖ times the distance to the area's far corner is the factor
  // by which accuracy is lost. A shift beside an eigenvalue is moved a little; one inside a pseudospectrum
  // walks outwards. Large problems give way sooner, since far shifts need long bases.
  constexpr int near_tries = 3;
  constexpr int far_tries = 10;
  const double radius = area.diameter() / 2;
  const double stride = std::max(1.5, std::pow(4 * problem.scale_at(0) / radius, 1.0 / far_tries));
  const double relaxation = problem.size() > 600 ? 3 : 1.2;
  double acceptable_loss = 1e3;
  double best_loss = 1e12;  // beyond it no digit worth having is left
  std::optional<ShiftInvert> best;
  for (int attempt = 0; attempt < near_tries + far_tries; ++attempt) {
    const double offset = attempt < near_tries ? 0.07 * (1 + 3 * attempt) * radius
                                               : radius * std::pow(stride, attempt - near_tries + 1);
    Complex direction = problem.random_direction();
    if (area.height() < area.width() / 4) {
      direction = {0.3 * direction.real(), 1};  // off the line on which a flat area's eigenvalues lie
    }
    if (attempt == 0 && problem.traits().real_spectrum && problem.has_large_factors()) {
      direction = direction.real();  // a real factorization takes a third of the work
    }
    ShiftInvert candidate(problem, area.center() + offset * direction);
    const double loss = candidate.norm() * (offset + radius);
    if (loss <= acceptable_loss) {
      return candidate;
    }
    if (2 * loss < best_loss) {
      best_loss = loss;
      best = std::move(candidate);
    }
    acceptable_loss *= relaxation;
  }
  return best;
}

Matrix ShiftInvert::apply(const Matrix& columns) const {
  return problem_->solve(*factorization_, problem_->pencil().multiply_b(columns));
}

Matrix ShiftInvert::random_start(Index count) const {
  return problem_->solve(*factorization_, problem_->random_vectors(count));
}

}  // namespace rim
