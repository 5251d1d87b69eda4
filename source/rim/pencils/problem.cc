#include "rim/pencils/problem.h"

#include <rim/error.h>
#include <tbb/parallel_for.h>

#include "rim/support/linear_algebra.h"

namespace rim {

Problem::Problem(const Pencil& pencil, const Settings& settings)
    : pencil_(pencil),
      settings_(settings),
      traits_(pencil.traits()),
      random_(settings.seed),
      norm_a_(estimate_norm(&Pencil::multiply_a)),
      norm_b_(estimate_norm(&Pencil::multiply_b)) {}

double Problem::estimate_norm(Matrix (Pencil::*multiply)(const Matrix&) const) {
  if (size() < 1) {
    throw InputError("the pencil is empty");
  }
  Matrix iterate = random_vectors(1);
  double largest = 0;
  for (int step = 0; step < 3 && length(iterate) > 0; ++step) {
    iterate = (pencil_.*multiply)(iterate / length(iterate));
    if (iterate.rows() != size() || iterate.cols() != 1 || !iterate.allFinite()) {
      throw InputError("a product with A or B has the wrong size or is not finite");
    }
    largest = std::max(largest, length(iterate));
  }
  return largest;
}

double Problem::scale_at(Complex z) const {
  const double ratio = norm_a_ > 0 && norm_b_ > 0 ? norm_a_ / norm_b_ : 1;
  return ratio + std::abs(z);
}

Matrix Problem::random_vectors(Index count) {
  std::normal_distribution<double> normal(0, std::sqrt(0.5));
  Matrix vectors(size(), count);
  for (Complex& entry : vectors.reshaped()) {
    entry = {normal(random_), normal(random_)};
  }
  return vectors;
}

Complex Problem::random_direction() {
  return std::polar(1.0, std::uniform_real_distribution<double>(0, 2 * pi)(random_));
}

std::unique_ptr<Factorization> Problem::factorize(Complex shift) {
  ++factorizations_;
  return pencil_.factorize(shift);
}

Matrix Problem::solve(const Factorization& factorization, Matrix columns) {
  solves_ += columns.cols();
  factorization.solve(columns);
  return columns;
}

void Problem::for_each_shift(std::size_t count, const std::function<void(std::size_t)>& body) const {
  if (traits_.thread_safe) {
    const SerialBlas serial;
    tbb::parallel_for(std::size_t{0}, count, body);
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    body(i);
  }
}

bool Problem::looks_singular(Complex shift, const Matrix& solution) const {
  return !(length(solution) * norm_at(shift) < 0.01 / epsilon);
}

void Problem::require_regular() {
  for (const double distance : {1.0, 8.0, 0.01, 1e3, 1e-5, 1e8}) {
    if (known_regular_) {
      return;
    }
    const Complex shift = distance * scale_at(0) * random_direction();
    const auto factorization = factorize(shift);
    known_regular_ = factorization && !looks_singular(shift, solve(*factorization, random_vectors(1)));
  }
  if (!known_regular_) {
    throw InputError(
        "the pencil is singular: A - zB has no inverse for any z, to working precision, so its eigenvalues "
        "are not defined");
  }
}

void Problem::note_box(const Region& box, double indicator) {
  ++box_count_;
  if (settings_.record_boxes) {
    boxes_.push_back({box, indicator});
  }
}

void Problem::report(const std::string& text) const {
  if (settings_.progress) {
    settings_.progress(text);
  }
}

void Problem::write_tally(Result& result) const {
  result.statistics = {factorizations_, solves_, box_count_, found_by_probe_};
  result.boxes = boxes_;
}

}  // namespace rim
