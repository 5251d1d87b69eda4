#include "steklov/correction/aggregation.h"

namespace steklov {
namespace {

constexpr int unassigned = -1;

/// Each unknown's aggregate. One that is strongly coupled to no other is left to the smoother.
std::vector<int> aggregates_of(const SparseRows& matrix, int& count) {
  const Eigen::VectorXd roots = Eigen::VectorXd(matrix.diagonal()).cwiseAbs().cwiseSqrt();
  const auto for_each_neighbour = [&](Index i, const auto& body) {
    constexpr double strong = 0.025;  // a vertex of a cubic grid is coupled to its cells' far corners by 1/32
    for (SparseRows::InnerIterator entry(matrix, i); entry; ++entry) {
      if (entry.col() != i && std::abs(entry.value()) > strong * roots[i] * roots[entry.col()]) {
        body(entry.col(), std::abs(entry.value()));
      }
    }
  };
  std::vector<int> cores(matrix.rows(), unassigned);
  for (Index i = 0; i < matrix.rows(); ++i) {
    bool is_free = cores[i] == unassigned;
    bool is_coupled = false;
    for_each_neighbour(i, [&](Index j, double /*strength*/) {
      is_coupled = true;
      is_free = is_free && cores[j] == unassigned;
    });
    if (is_free && is_coupled) {
      cores[i] = count;
      for_each_neighbour(i, [&](Index j, double /*strength*/) { cores[j] = count; });
      ++count;
    }
  }
  std::vector<int> aggregates = cores;
  for (Index i = 0; i < matrix.rows(); ++i) {
    double strongest = 0;
    for_each_neighbour(i, [&](Index j, double strength) {
      if (cores[i] == unassigned && cores[j] != unassigned && strength > strongest) {
        strongest = strength;
        aggregates[i] = cores[j];
      }
    });
  }
  return aggregates;
}

}  // namespace

SparseRows aggregation_prolongation(const SparseRows& matrix) {
  int count = 0;
  const std::vector<int> aggregates = aggregates_of(matrix, count);
  std::vector<Eigen::Triplet<double>> entries;
  for (Index i = 0; i < matrix.rows(); ++i) {
    const auto add = [&](Index from, double weight) {
      if (aggregates[from] != unassigned) {
        entries.emplace_back(i, aggregates[from], weight);
      }
    };
    // A step of Jacobi's method smooths the aggregates' indicator functions. The row's sum bounds its
    // spectrum.
    const double sum = matrix.row(i).cwiseAbs().sum();
    add(i, 1);
    for (SparseRows::InnerIterator entry(matrix, i); entry && sum > 0; ++entry) {
      add(entry.col(), -4.0 / 3 * entry.value() / sum);
    }
  }
  SparseRows prolongation(matrix.rows(), count);
  prolongation.setFromTriplets(entries.begin(), entries.end());
  return prolongation;
}

SparseRows galerkin_product(const SparseRows& matrix, const SparseRows& prolongation) {
  return SparseRows(prolongation.transpose()) * SparseRows(matrix * prolongation);
}

}  // namespace steklov
