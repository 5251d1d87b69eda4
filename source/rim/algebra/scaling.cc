// With w = |a| + ρ|b| for each entry, and x the logarithms of the factors, balancing minimizes the convex
// function
//   F(x) = ½ Σ w² exp(2(x_row + x_column)) − Σ x,
// whose gradient is the row and column sums of the scaled squares, less 1. Its Hessian is twice the signless
// Laplacian of the graph that joins rows to columns. So is the normal matrix of min Σ (log w + x_row +
// x_column)² (Curtis and Reid's scaling), which undoes any grading at once, and so starts Newton's method.
#include "rim/algebra/scaling.h"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCholesky>
#include <cmath>

#include "rim/support/linear_algebra.h"

namespace rim {
namespace {

using Reals = Eigen::VectorXd;

Complex times_power_of_two(Complex value, int exponent) {
  return {std::ldexp(value.real(), exponent), std::ldexp(value.imag(), exponent)};
}

Eigen::VectorXi exponents_of(const Reals& logarithms) {
  return (logarithms / M_LN2).array().round().cast<int>();
}

Reals reciprocal(const Reals& sums) {
  return sums.unaryExpr([](double sum) { return sum > 0 ? 1 / sum : 1.0; });
}

/// Rows are the vertices from 0, and columns those from n. Each entry is an edge.
class EntryGraph {
 public:
  explicit EntryGraph(const Moduli& weights)
      : vertices_(2 * weights.rows()), logarithms_(weights.nonZeros()) {
    for (Index column = 0; column < weights.cols(); ++column) {
      for (Moduli::InnerIterator entry(weights, column); entry; ++entry) {
        logarithms_[static_cast<Index>(ends_.size())] = std::log(entry.value());
        ends_.emplace_back(entry.row(), weights.rows() + column);
      }
    }
  }

  Index edges() const { return logarithms_.size(); }

  /// The logarithms of the scaled entries.
  Reals scaled(const Reals& x) const {
    return Reals::NullaryExpr(
        edges(), [&](Index e) { return logarithms_[e] + x[ends_[e].first] + x[ends_[e].second]; });
  }

  /// For each vertex, the sum over its edges.
  Reals sums(const Reals& values) const {
    Reals result = Reals::Zero(vertices_);
    for (Index e = 0; e < edges(); ++e) {
      result[ends_[e].first] += values[e];
      result[ends_[e].second] += values[e];
    }
    return result;
  }

  /// Scales every row, and then every column, to the sum 1. Logarithms keep it from overflowing.
  void sinkhorn_step(Reals& x) const {
    for (const auto end : {&Ends::first, &Ends::second}) {
      const Reals entries = scaled(x);
      Reals largest = Reals::Constant(vertices_, -std::numeric_limits<double>::infinity());
      Reals sum = Reals::Zero(vertices_);
      for (Index e = 0; e < edges(); ++e) {
        largest[ends_[e].*end] = std::max(largest[ends_[e].*end], entries[e]);
      }
      for (Index e = 0; e < edges(); ++e) {
        sum[ends_[e].*end] += std::exp(2 * (entries[e] - largest[ends_[e].*end]));
      }
      x -= (sum.array() > 0).select(largest.array() + sum.array().log() / 2, 0).matrix();
    }
  }

  /// Solves with the signless Laplacian of these weights.
  Reals solve(const Reals& weights, const Reals& right_side) const {
    constexpr double regularization = 1e-12;  // rows can always trade a factor with columns
    const Reals degrees = sums(weights);
    std::vector<Eigen::Triplet<double, long>> entries;
    for (Index v = 0; v < vertices_; ++v) {
      entries.emplace_back(v, v, degrees[v] + regularization * (1 + degrees[v]));
    }
    for (Index e = 0; e < edges(); ++e) {
      entries.emplace_back(ends_[e].second, ends_[e].first, weights[e]);
    }
    Moduli lower(vertices_, vertices_);
    lower.setFromTriplets(entries.begin(), entries.end());
    // A factor of a well-connected graph would be dense, and on such a graph conjugate gradients are quick.
    if (constexpr Index many_neighbours = 50; edges() > many_neighbours * vertices_ / 2) {
      return Eigen::ConjugateGradient<Moduli>(lower).setTolerance(1e-8).setMaxIterations(300).solve(
          right_side);
    }
    return Eigen::SimplicialLDLT<Moduli>(lower).solve(right_side);
  }

 private:
  using Ends = std::pair<Index, Index>;

  Index vertices_;
  std::vector<Ends> ends_;
  Reals logarithms_;
};

/// A triangular pencil has no minimum: its entries off the diagonal shrink for as long as the steps go on.
void minimize(const EntryGraph& graph, Reals& x) {
  constexpr int most_steps = 24;
  constexpr double farthest = 700;  // the logarithm of the largest double, beyond which vectors cannot follow
  const auto squares = [&](const Reals& at) -> Reals { return (2 * graph.scaled(at)).array().exp(); };
  const Reals start = x;
  for (int step = 0; step < most_steps; ++step) {
    const Reals entries = squares(x);
    Reals change = graph.solve(2 * entries, 1 - graph.sums(entries).array());
    const auto is_downhill = [&] { return squares(x + change).sum() / 2 - change.sum() < entries.sum() / 2; };
    for (int halving = 0; halving < 40 && !is_downhill(); ++halving) {
      change /= 2;
    }
    if (!is_downhill() || (x + change - start).lpNorm<Eigen::Infinity>() > farthest) {
      return;
    }
    x += change;
    if (change.lpNorm<Eigen::Infinity>() < 0.1) {  // far less than the rounding to a power of two
      return;
    }
  }
}

}  // namespace

Matrix Scaling::of(const Matrix& matrix) const {
  return Matrix::NullaryExpr(matrix.rows(), matrix.cols(), [&](Index i, Index j) {
    return times_power_of_two(matrix(i, j), rows[i] + columns[j]);
  });
}

SparseMatrix Scaling::of(const SparseMatrix& matrix) const {
  SparseMatrix scaled = matrix;
  scaled.makeCompressed();
  for (Index column = 0; column < matrix.cols(); ++column) {
    for (SparseMatrix::InnerIterator entry(scaled, column); entry; ++entry) {
      entry.valueRef() = times_power_of_two(entry.value(), rows[entry.row()] + columns[column]);
    }
  }
  return scaled;
}

void Scaling::restore(Matrix& vectors) const {
  if (columns.isZero()) {
    return;
  }
  for (auto vector : vectors.colwise()) {
    int largest = std::numeric_limits<int>::min();
    for (Index i = 0; i < vector.size(); ++i) {
      if (vector[i] != 0.0) {
        largest = std::max(largest, columns[i] + std::ilogb(std::abs(vector[i])));
      }
    }
    for (Index i = 0; i < vector.size(); ++i) {
      vector[i] = times_power_of_two(vector[i], columns[i] - largest);
    }
  }
  orthonormalize(vectors);
}

int Scaling::distance(const Scaling& other) const {
  const auto spread = [](const Eigen::VectorXi& exponents) {
    return exponents.maxCoeff() - exponents.minCoeff();
  };
  return std::max(spread(rows - other.rows), spread(columns - other.columns));
}

Scaling quick_scaling(const Moduli& a, const Moduli& b, double rho) {
  Scaling none{Eigen::VectorXi::Zero(a.rows()), Eigen::VectorXi::Zero(a.rows())};
  if (a.sum() == 0 || b.sum() == 0) {
    return none;
  }
  const Moduli weights = a.cwiseAbs2() + (rho * b).cwiseAbs2();
  Reals rows = Reals::Ones(a.rows());
  Reals columns = rows;
  for (int step = 0; step < 40; ++step) {
    // Rows and columns are scaled at once, by half a step, so that a symmetric pencil stays symmetric.
    const Reals next_rows = rows.cwiseSqrt().cwiseProduct(reciprocal(weights * columns).cwiseSqrt());
    columns = columns.cwiseSqrt().cwiseProduct(reciprocal(weights.transpose() * rows).cwiseSqrt());
    rows = next_rows;
  }
  if (((rows - columns).array().abs() <= 1e-10 * rows.array()).all()) {
    columns = rows;
  }
  constexpr double tolerated_spread = 1e4;  // this is the spread of the squares
  const auto is_usable = [](const Reals& squares) { return squares.allFinite() && squares.minCoeff() > 0; };
  if (!is_usable(rows) || !is_usable(columns) ||
      (rows.maxCoeff() < tolerated_spread * rows.minCoeff() &&
       columns.maxCoeff() < tolerated_spread * columns.minCoeff())) {
    return none;
  }
  return {exponents_of(rows.array().log() / 2), exponents_of(columns.array().log() / 2)};
}

double decades_of_grading(const Moduli& weights) {
  Reals decades = Reals::Zero(weights.cols());
  std::vector<bool> is_reached(weights.cols());
  std::vector<Index> queue;
  for (Index root = 0; root < weights.cols(); ++root) {
    if (is_reached[root]) {
      continue;
    }
    queue = {root};
    is_reached[root] = true;
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const Index column = queue[next];
      for (Moduli::InnerIterator entry(weights, column); entry; ++entry) {
        const double opposite = is_reached[entry.row()] ? 0 : weights.coeff(column, entry.row());
        if (opposite > 0 && entry.value() > 0) {
          decades[entry.row()] = decades[column] + (std::log10(entry.value()) - std::log10(opposite)) / 2;
          is_reached[entry.row()] = true;
          queue.push_back(entry.row());
        }
      }
    }
  }
  return decades.maxCoeff() - decades.minCoeff();
}

Scaling thorough_scaling(const Moduli& a, const Moduli& b, double rho) {
  const EntryGraph graph(Moduli((a + rho * b).pruned()));
  Reals x = Reals::Zero(2 * a.rows());
  x = graph.solve(Reals::Ones(graph.edges()), -graph.sums(graph.scaled(x)));
  for (int step = 0; step < 10; ++step) {
    graph.sinkhorn_step(x);
  }
  minimize(graph, x);
  return {exponents_of(x.head(a.rows())), exponents_of(x.tail(a.rows()))};
}

}  // namespace rim
