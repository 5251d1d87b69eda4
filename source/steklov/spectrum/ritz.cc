#include "steklov/spectrum/ritz.h"

#include <numeric>
#include <utility>

#include "rim/support/linear_algebra.h"
#include "steklov/base/side_by_side.h"
#include "steklov/spectrum/normalization.h"

namespace steklov {
namespace {

struct RitzPair {
  rim::Eigenvalue eigenvalue;
  Matrix functions;
  RitzOrigin origin;
};

/// An orthonormal basis for these diagonal entries, which are listed in ascending order.
Matrix invariant_subspace(rim::SchurForm schur, const std::vector<Index>& members) {
  Index count = 0;
  for (const Index member : members) {
    schur.move(member, count++);
  }
  return schur.rotation.leftCols(count);
}

/// Keeps some combinations of a pair's columns, normalized as a solution's are.
void restrict_to(const Matrix& combinations, RealSparseMatrix mass, bool is_real, RitzPair& pair) {
  Matrix& traces = pair.eigenvalue.vectors;
  Matrix stacked(traces.rows() + pair.functions.rows(), combinations.cols());
  stacked << rim::product(traces, combinations), pair.functions.lazyProduct(combinations);
  std::vector<unsigned> boundary(traces.rows());
  std::iota(boundary.begin(), boundary.end(), 0);
  mass.conservativeResize(stacked.rows(), stacked.rows());
  normalize(stacked, mass, boundary, is_real);
  traces = stacked.topRows(traces.rows());
  pair.functions = stacked.bottomRows(pair.functions.rows());
  pair.eigenvalue.multiplicity = combinations.cols();
}

}  // namespace

std::vector<std::vector<Index>> groups_of(const Vector& values,
                                          const std::function<double(Complex)>& resolution) {
  std::vector<std::vector<Index>> groups;
  for (Index i = 0; i < values.size(); ++i) {
    const auto near = std::find_if(groups.begin(), groups.end(), [&](const std::vector<Index>& group) {
      return std::abs(values[group[0]] - values[i]) <= resolution(values[i]);
    });
    (near == groups.end() ? groups.emplace_back() : *near).push_back(i);
  }
  return groups;
}

std::vector<RitzOrigin> adopt_ritz_pairs(const std::vector<ProjectedPencil>& pencils,
                                         const MergingDistance& resolution, Solution& solution) {
  const bool keeps_functions = !solution.eigenfunctions.empty();
  std::vector<RitzPair> pairs;
  for (std::size_t entry = 0; entry < pencils.size(); ++entry) {
    const rim::Eigenvalue& found = solution.spectrum.eigenvalues[entry];
    const bool is_real = found.value.imag() == 0 && (pencils[entry].a.imag().array() == 0).all();
    Matrix functions =
        keeps_functions ? std::move(solution.eigenfunctions[entry]) : Matrix(0, found.multiplicity);
    // Taking the value off first keeps the digits of small differences.
    const rim::SchurForm schur(
        rim::solve_small(pencils[entry].b, -pencils[entry].a - found.value * pencils[entry].b));
    const std::vector<std::vector<Index>> groups =
        groups_of(schur.triangle.diagonal(), [&](Complex /*shift*/) { return resolution(found); });
    for (const std::vector<Index>& group : groups) {
      const Vector shifts = schur.triangle.diagonal()(group);

      RitzPair pair{found,
                    &group == &groups.back() ? std::exchange(functions, Matrix()) : functions,
                    {static_cast<Index>(entry), (shifts.array() - shifts.mean()).abs().maxCoeff()}};
      pair.eigenvalue.value += is_real ? shifts.mean().real() : shifts.mean();
      if (groups.size() > 1) {
        restrict_to(invariant_subspace(schur, group), solution.boundary_mass, is_real, pair);
      }
      // A tie keeps the eigensolver's order.
      auto place = pairs.end();
      while (place != pairs.begin() && (place - 1)->eigenvalue.value.real() <
                                           pair.eigenvalue.value.real() - 1e-13 * std::abs(found.value)) {
        --place;
      }
      pairs.insert(place, std::move(pair));
    }
  }
  solution.spectrum.eigenvalues.clear();
  solution.eigenfunctions.clear();
  std::vector<RitzOrigin> origins;
  for (RitzPair& pair : pairs) {
    solution.spectrum.eigenvalues.push_back(std::move(pair.eigenvalue));
    if (keeps_functions) {
      solution.eigenfunctions.push_back(std::move(pair.functions));
    }
    origins.push_back(pair.origin);
  }
  return origins;
}

void join_close_eigenvalues(const MergingDistance& resolution, Solution& solution,
                            std::vector<double>& errors) {
  std::vector<rim::Eigenvalue>& eigenvalues = solution.spectrum.eigenvalues;
  std::vector<Matrix>& functions = solution.eigenfunctions;
  for (std::size_t i = 0; i < eigenvalues.size(); ++i) {
    for (std::size_t j = eigenvalues.size() - 1; j > i; --j) {
      const double gap = std::abs(eigenvalues[j].value - eigenvalues[i].value);
      if (eigenvalues[i].block != eigenvalues[j].block ||
          gap > std::min({resolution(eigenvalues[i]), errors[i], errors[j]})) {
        continue;
      }
      RitzPair pair{eigenvalues[i], {}, {}};
      rim::Eigenvalue& joined = pair.eigenvalue;
      const rim::Eigenvalue& other = eigenvalues[j];
      joined.vectors = side_by_side(other.vectors.rows(), std::array{joined.vectors, other.vectors});
      const Index count = joined.vectors.cols();
      pair.functions = functions.empty()
                           ? Matrix(0, count)
                           : side_by_side(functions[i].rows(), std::array{functions[i], functions[j]});
      const double share = static_cast<double>(other.multiplicity) / static_cast<double>(count);
      joined.value += share * (other.value - joined.value);
      joined.residual = std::max(joined.residual, other.residual);
      joined.condition = std::max(joined.condition, other.condition);
      joined.error_bound = std::max(joined.error_bound, other.error_bound);
      errors[i] = std::max(errors[i] + share * gap, errors[j] + (1 - share) * gap);
      const bool is_real = (joined.vectors.imag().array() == 0).all();
      restrict_to(Matrix::Identity(count, count), solution.boundary_mass, is_real, pair);
      eigenvalues[i] = std::move(joined);
      eigenvalues.erase(eigenvalues.begin() + j);
      errors.erase(errors.begin() + j);
      if (!functions.empty()) {
        functions[i] = std::move(pair.functions);
        functions.erase(functions.begin() + j);
      }
    }
  }
}

}  // namespace steklov
