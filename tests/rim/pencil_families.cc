#include "pencil_families.h"

#include <algorithm>
#include <sstream>

#include "dice.h"
#include "lapack_oracle.h"

namespace rim::testing {
namespace {

Region draw_region(Dice& dice) {
  switch (dice.between(0, 7)) {
    case 0:
      return {-1, 1, 0, 0};
    case 1:
      return {0.25, 0.25, -1, 1};
    case 2:
      return {0.5, 0.5, 0.25, 0.25};
    case 3:
    case 4:
      return {-1, 1, -1, 1};
    default:
      const Complex corner = dice.point(1) - Complex(0.5, 0.5);
      return {corner.real(), corner.real() + dice.real(0.01, 2), corner.imag(),
              corner.imag() + dice.real(0.01, 2)};
  }
}

/// A point on a cut line, an edge or a corner of the region, or just outside.
Complex awkward_point(Dice& dice, const Region& region) {
  const auto coordinate = [&](double low, double high) {
    const double nudge = dice.one_in(4) ? std::pow(10.0, dice.real(-7, -2)) : 0;
    const Index eighths = dice.one_in(2) ? 8 * dice.between(0, 1) : dice.between(0, 8);
    return low + (high - low) * static_cast<double>(eighths) / 8 + (eighths == 0 ? -nudge : nudge);
  };
  return {coordinate(region.re_min, region.re_max), coordinate(region.im_min, region.im_max)};
}

/// Fills in a pencil in Kronecker form, and mixes it by well-conditioned matrices.
void construct(Dice& dice, Family family, Index size, Case& test) {
  std::vector<Index> chained;
  while (static_cast<Index>(test.spectrum.size()) < size) {
    const bool special = test.spectrum.empty() || dice.one_in(6);
    Complex value = special && (family == Family::awkward || dice.one_in(3))
                        ? awkward_point(dice, test.settings.region)
                        : dice.point(2);
    value = family == Family::hermitian ? value.real() : value;
    const bool repeats = special && family != Family::scattered;
    const Index most = family == Family::jordan ? 5 : family == Family::awkward ? 3 : 30;
    const double width = family == Family::clustered ? std::pow(10.0, dice.real(-7, -2)) : 0;
    const Index copies =
        std::min(repeats ? dice.between(1, most) : 1, size - static_cast<Index>(test.spectrum.size()));
    for (Index copy = 0; copy < copies; ++copy) {
      if (family == Family::jordan && copy > 0 && !dice.one_in(6)) {
        chained.push_back(static_cast<Index>(test.spectrum.size()));
      }
      test.spectrum.push_back(value + width * static_cast<double>(copy) * Complex(1, dice.real(-1, 1)));
    }
  }
  const Index infinite = family == Family::singular_b ? dice.between(1, 20) : 0;
  test.a = test.b = Matrix::Identity(size + infinite, size + infinite);
  test.a.diagonal().head(size) = Eigen::Map<const Vector>(test.spectrum.data(), size);
  test.b.diagonal().tail(infinite).setZero();
  if (infinite > 1 && dice.one_in(3)) {
    test.b(size, size + 1) = 1;  // a Jordan block at infinity
  }
  for (const Index i : chained) {
    test.a(i - 1, i) = 1;
  }
  test.is_benign = family != Family::jordan;
  if (dice.one_in(8)) {
    return;
  }
  const bool standard = infinite == 0 && dice.one_in(3);
  const Matrix right = standard ? dice.unitary(size) : dice.regular(size + infinite);
  const Matrix left =
      standard || family == Family::hermitian ? Matrix(right.adjoint()) : dice.regular(size + infinite);
  for (Matrix* matrix : {&test.a, &test.b}) {
    *matrix = product(left, product(*matrix, right));
    if (family == Family::hermitian) {
      *matrix = (*matrix + matrix->adjoint()).eval() / 2;
    }
  }
}

void draw_for_lapack(Dice& dice, Family family, Index size, Case& test) {
  test.b = Matrix::Identity(size, size);
  if (family == Family::grcar) {
    test.a = Matrix::Zero(size, size);
    for (Index offset = std::max<Index>(-1, 1 - size); offset <= std::min<Index>(3, size - 1); ++offset) {
      test.a.diagonal(offset).setConstant(offset < 0 ? -0.5 : 0.5);
    }
  } else {
    test.a = dice.matrix(size) / std::sqrt(static_cast<double>(size));
    if (dice.one_in(2)) {
      test.a = test.a.real().cast<Complex>();
    }
    for (Index i = 0; i < size; ++i) {
      test.b(i, i) = dice.one_in(2) ? 1 : -1;
    }
    if (dice.one_in(3)) {
      test.a = (test.a + test.a.transpose()).eval();
    }
  }
  test.is_benign = false;
  test.spectrum = lapack_eigenvalues(test.a, test.b);
}

void add_block(Case& test, const Matrix& a, const Matrix& b) {
  for (const auto& [matrix, block] : {std::pair(&test.a, &a), std::pair(&test.b, &b)}) {
    matrix->conservativeResizeLike(Matrix::Zero(matrix->rows() + a.rows(), matrix->rows() + a.rows()));
    matrix->bottomRightCorner(a.rows(), a.rows()) = *block;
  }
}

void shuffle(Dice& dice, Case& test) {
  for (Index i = test.a.rows() - 1; i > 0; --i) {
    const Index j = dice.between(0, i);
    for (Matrix* matrix : {&test.a, &test.b}) {
      matrix->row(i).swap(matrix->row(j));
      matrix->col(i).swap(matrix->col(j));
    }
  }
}

/// Rows with a huge diagonal entry, as FreeFEM imposes Dirichlet conditions. They are coupled to the rest in
/// A, which moves the other eigenvalues by less than 1e-13.
void add_penalty_rows(Dice& dice, Case& test) {
  const Index size = test.a.rows();
  const Index rows = dice.between(1, 6);
  const double penalty =
      (dice.one_in(3) ? 1 : -1) * std::pow(10.0, static_cast<double>(dice.between(18, 40)));
  Vector masses(rows);
  for (Complex& mass : masses) {
    mass = dice.one_in(2) ? 1 : dice.real(0.1, 1);
    test.spectrum.push_back(penalty / mass);
  }
  if (dice.one_in(4)) {  // their eigenvalues are then infinite
    masses.setZero();
    test.spectrum.resize(size);
  }
  add_block(test, penalty * Matrix::Identity(rows, rows), masses.asDiagonal());
  for (Index i = size; i < size + rows; ++i) {
    const Index other = dice.between(0, size - 1);
    test.a(i, other) = test.a(other, i) = dice.real(-1, 1);
  }
  shuffle(dice, test);
  if (dice.one_in(2)) {
    test.settings.count = dice.between(1, 4);
  } else if (dice.one_in(2)) {
    test.settings.region = {-100 * std::abs(penalty), 100 * std::abs(penalty), -3, 3};
  }
}

/// A well-conditioned band matrix under a diagonal similarity that grows from row to row, as convection
/// gives.
void draw_graded(Dice& dice, Index size, Case& test) {
  const Index band = dice.between(1, 3);
  const bool is_triangular = dice.one_in(6);
  test.a = dice.matrix(size) / 2;
  test.a = (test.a + test.a.adjoint()).eval();
  test.b = Matrix::Identity(size, size);
  for (Index i = 0; i < size * size; ++i) {
    const Index offset = i / size - i % size;
    test.a(i) *= std::abs(offset) > band || (is_triangular && offset < 0) ? 0 : 1;
  }
  test.a *= std::polar(1.0, dice.one_in(2) ? 0 : dice.real(0, pi));
  test.spectrum = lapack_eigenvalues(test.a, test.b);
  const double step = std::pow(10.0, dice.real(-2, 2));
  for (Index i = 0; i < size * size; ++i) {
    test.a(i) *= test.a(i) == 0.0 ? 0 : std::pow(step, i / size - i % size);
  }
  test.is_benign = !is_triangular;
  test.settings.count = dice.one_in(4) ? dice.between(1, 4) : 0;
  if (dice.one_in(2)) {
    shuffle(dice, test);
  }
}

/// A region of up to 1e30 around blocks of very different sizes, and maybe the constraint of a saddle point.
void widen(Dice& dice, Case& test) {
  const double width = std::pow(10.0, dice.real(3, 30));
  for (Index blocks = dice.between(0, 3); blocks > 0; --blocks) {
    Case block;
    block.settings.region = test.settings.region;
    construct(dice, Family::scattered, dice.between(1, 5), block);
    const double stretch = std::pow(width, dice.real(0.2, 1.1));
    add_block(test, stretch * block.a, block.b);
    for (const Complex value : block.spectrum) {
      test.spectrum.push_back(stretch * value);
      test.is_benign = test.is_benign && std::abs(value) > 1e-3;
    }
  }
  if (dice.one_in(2)) {
    add_block(test, Matrix{{2, -1, 1}, {-1, 2, 1}, {1, 1, 0}}, Eigen::Vector3cd(1, 1, 0).asDiagonal());
    test.spectrum.emplace_back(3);
  }
  shuffle(dice, test);
  const double height = dice.one_in(2) ? width : 3;
  test.settings.region = {dice.one_in(2) ? -width : -0.7, width, -height, height};
}

/// The part of the plane in which no eigenvalue may be missing.
Region wanted_region(const Case& test) {
  if (test.settings.count == 0) {
    return test.settings.region;
  }
  std::vector<double> parts(test.spectrum.size());
  std::transform(test.spectrum.begin(), test.spectrum.end(), parts.begin(),
                 [](Complex z) { return z.real(); });
  std::sort(parts.begin(), parts.end(), std::greater<>());
  return {parts[std::min<std::size_t>(test.settings.count, parts.size()) - 1], 1e100, -1e100, 1e100};
}

void rescale(Dice& dice, Case& test) {
  const auto power_of_ten = [&](double most) { return std::pow(10.0, std::round(dice.real(-most, most))); };
  const double factor = dice.one_in(2) ? power_of_ten(12) : 1;
  const double stretch = dice.one_in(2) ? power_of_ten(12) : 1;
  test.a *= factor * stretch;
  test.b *= factor;
  for (Complex& value : test.spectrum) {
    value *= stretch;
  }
  Region& region = test.settings.region;
  region = {stretch * region.re_min, stretch * region.re_max, stretch * region.im_min,
            stretch * region.im_max};
  test.settings.precision *= std::min(1.0, stretch);
  // Near λ = 0 the precision is absolute, and out of reach beside eigenvalues of size 1e12.
  test.is_benign = test.is_benign && stretch <= 1;
  if (dice.one_in(4)) {
    test.is_benign = false;  // balancing undoes a scaling of rows and columns only up to a similarity
    for (Index i = 0; i < test.a.rows(); ++i) {
      const double row = power_of_ten(6);
      const double column = power_of_ten(6);
      for (Matrix* matrix : {&test.a, &test.b}) {
        matrix->row(i) *= row;
        matrix->col(i) *= column;
      }
    }
  }
}

std::string check_vectors(const Case& test, const Eigenvalue& eigenvalue) {
  const Matrix& x = eigenvalue.vectors;
  if (x.cols() != eigenvalue.multiplicity || !product(x, x, Form::adjoint).isIdentity(1e-10)) {
    return "vectors are not orthonormal";
  }
  const double scale = test.a.norm() + std::abs(eigenvalue.value) * test.b.norm();
  const double allowed = 1e-9 * scale + 2 * eigenvalue.error_bound * test.b.norm();
  return (test.a * x.col(0) - eigenvalue.value * (test.b * x.col(0))).norm() <= allowed ? ""
                                                                                        : "no eigenvector";
}

}  // namespace

Case make_case(std::uint64_t seed) {
  return make_case(seed, static_cast<Family>(seed % family_count));
}

Case make_case(std::uint64_t seed, Family family) {
  Dice dice(seed);
  Index size = dice.one_in(5) ? dice.between(1, 4) : dice.between(5, 60);
  size = family != Family::grcar && dice.one_in(25) ? dice.between(150, 260) : size;
  Case test;
  test.settings.region = draw_region(dice);
  test.settings.seed = seed;
  test.settings.verification = dice.one_in(4) ? Verification::determinant : Verification::probe;
  if (family == Family::random || family == Family::grcar) {
    draw_for_lapack(dice, family, size, test);
  } else if (family == Family::graded) {
    draw_graded(dice, size, test);
  } else if (family == Family::penalty || family == Family::wide) {
    construct(dice, dice.one_in(3) ? Family::hermitian : Family::scattered, size, test);
    (family == Family::penalty ? add_penalty_rows : widen)(dice, test);
  } else {
    construct(dice, family, size, test);
  }
  if (family < Family::penalty && dice.one_in(2)) {
    rescale(dice, test);
  }
  test.description = "seed " + std::to_string(seed) + ", family " + std::to_string(static_cast<int>(family)) +
                     ", size " + std::to_string(test.a.rows());
  return test;
}

std::string find_fault(const Case& test, const Result& result) {
  const Settings& settings = test.settings;
  const Region region = wanted_region(test);
  const double reach = std::abs(result.region.center()) + result.region.diameter() / 2;
  std::vector<Complex> unmatched = test.spectrum;
  std::vector<const Eigenvalue*> sharpest_first;
  for (const Eigenvalue& eigenvalue : result.eigenvalues) {
    sharpest_first.push_back(&eigenvalue);
  }
  std::sort(sharpest_first.begin(), sharpest_first.end(),
            [](const Eigenvalue* a, const Eigenvalue* b) { return a->error_bound < b->error_bound; });
  std::ostringstream fault;
  fault.precision(16);
  for (const Eigenvalue* eigenvalue : sharpest_first) {
    const double resolution = settings.resolution(eigenvalue->value);
    const double tolerance = std::max(resolution, eigenvalue->error_bound);
    if (tolerance > resolution && (result.warnings.empty() || test.is_benign)) {
      fault << "imprecise " << eigenvalue->value << " by " << tolerance << "; ";
    }
    if (tolerance >
        std::max(2 * resolution, 1e-3 * std::max(std::abs(eigenvalue->value), std::min(1.0, reach)))) {
      fault << "no leading digits in " << eigenvalue->value << "; ";
    }
    if (region.distance(eigenvalue->value) > (settings.count > 0 ? 2 : 1) * tolerance) {
      fault << "outside " << eigenvalue->value << "; ";
    }
    fault << check_vectors(test, *eigenvalue);
    for (unsigned copy = 0; copy < eigenvalue->multiplicity; ++copy) {
      const auto distance = [&](Complex z) { return std::abs(z - eigenvalue->value); };
      const auto nearest = std::min_element(unmatched.begin(), unmatched.end(),
                                            [&](Complex a, Complex b) { return distance(a) < distance(b); });
      if (nearest == unmatched.end() || !(distance(*nearest) <= tolerance)) {
        fault << "spurious " << eigenvalue->value << " x" << eigenvalue->multiplicity << "; ";
        break;
      }
      unmatched.erase(nearest);
    }
  }
  for (const Complex value : unmatched) {
    if (region.distance(value) <= settings.resolution(value) / 10) {
      fault << "missing " << value << "; ";
    }
  }
  if (result.determinant_count && *result.determinant_count != result.count()) {
    fault << "the determinant counts " << *result.determinant_count;
  }
  return fault.str();
}

}  // namespace rim::testing
