#include "steklov/condensation/pencils/sparse_boundary_pencil.h"

#include <metis.h>

#include <random>

#include "steklov/base/sorted.h"
#include "steklov/condensation/frontal/restriction.h"
#include "steklov/condensation/pencils/sum_of_cells.h"

namespace steklov {
namespace {

/// METIS's nested dissection of the graph, which MUMPS would gather on the first process in any case.
std::vector<int> find_ordering(const MumpsPattern& pattern, const Communicator& communicator) {
  std::vector<Eigen::Triplet<float>> edges;
  for (std::size_t i = 0; i < pattern.rows.size(); ++i) {
    if (pattern.rows[i] != pattern.columns[i]) {
      edges.insert(edges.end(), {{pattern.rows[i] - 1, pattern.columns[i] - 1, 1},
                                 {pattern.columns[i] - 1, pattern.rows[i] - 1, 1}});
    }
  }
  edges = communicator.gather(edges, false);
  if (!communicator.is_first()) {
    return {};
  }
  if (edges.size() > static_cast<std::size_t>(std::numeric_limits<idx_t>::max())) {
    throw std::runtime_error("the matrix has too many entries for METIS's 32-bit indices");
  }
  auto size = static_cast<idx_t>(pattern.size);
  Eigen::SparseMatrix<float, Eigen::ColMajor, idx_t> graph(size, size);
  graph.setFromTriplets(edges.begin(), edges.end());
  std::vector<idx_t> order(size);
  std::vector<idx_t> places(size);
  if (METIS_NodeND(&size, graph.outerIndexPtr(), graph.innerIndexPtr(), nullptr, nullptr, order.data(),
                   places.data()) != METIS_OK) {
    throw std::runtime_error("METIS could not order the matrix");
  }
  std::vector<int> ordering(size);
  std::transform(places.begin(), places.end(), ordering.begin(), [](idx_t place) { return place + 1; });
  return ordering;
}

/// Vectors of full length are made a few at a time.
template <typename Body>
Matrix few_at_a_time(const Matrix& columns, Index rows, const Body& body) {
  constexpr Index batch = 8;
  Matrix result(rows, columns.cols());
  for (Index first = 0; first < columns.cols(); first += batch) {
    const Index count = std::min(batch, columns.cols() - first);
    result.middleCols(first, count) = body(columns.middleCols(first, count));
  }
  return result;
}

}  // namespace

/// det(A − σB) = det A_ii · det(S − σB), and the constant factor changes no winding number.
class SparseBoundaryPencil::Shifted : public Mumps {
 public:
  Shifted(const SparseBoundaryPencil& pencil, Values values)
      : Mumps(pencil.pattern_, std::move(values), pencil.communicator_), pencil_(pencil) {}

  void solve(Matrix& columns) const override {
    columns = few_at_a_time(columns, columns.rows(), [&](const Matrix& loads) -> Matrix {
      Matrix full = Matrix::Zero(pencil_.pattern_.size, loads.cols());
      full(pencil_.boundary_, Eigen::all) = loads;
      Mumps::solve(full);
      return full(pencil_.boundary_, Eigen::all);
    });
  }

 private:
  const SparseBoundaryPencil& pencil_;
};

SparseBoundaryPencil::SparseBoundaryPencil(const Part& part)
    : communicator_(part.communicator), joint_(communicator_, part.global_indices) {
  start_mpi();
  pattern_.size = joint_.size();
  const RealSparseMatrix b = joint_.embedded(part.whole_b());
  for (Index j = 0; communicator_.is_first() && j < pattern_.size; ++j) {
    add_entry(j, j, 0, 0);
  }
  for (Index j = 0; communicator_.is_first() && j < pattern_.size; ++j) {
    for (RealSparseMatrix::InnerIterator entry(b, j); entry && entry.row() <= j; ++entry) {
      add_entry(j, entry.row(), 0, entry.value());
    }
  }
  const rim::SparseMatrix a = lower_sum_of(part.cells, part.tree.order);
  for (Index j = 0; j < a.cols(); ++j) {
    for (rim::SparseMatrix::InnerIterator entry(a, j); entry; ++entry) {
      add_entry(joint_.own_places[entry.row()], joint_.own_places[j], entry.value(), 0);
    }
  }
  is_real_ = !communicator_.any((a.coeffs().imag() != 0).any());
  pattern_.ordering = find_ordering(pattern_, communicator_);
  for (std::vector<unsigned> more = support(b); !more.empty(); more = resonant_unknowns()) {
    std::copy(boundary_.begin(), boundary_.end(), std::back_inserter(more));
    boundary_ = sorted_set(std::move(more));
    boundary_matrix_ = restricted(b, boundary_);
    factorize_interior();
  }
}

void SparseBoundaryPencil::add_entry(Index row, Index column, Complex a, double b) {
  pattern_.rows.push_back(static_cast<int>(row) + 1);
  pattern_.columns.push_back(static_cast<int>(column) + 1);
  a_.push_back(a);
  b_.push_back(b);
}

void SparseBoundaryPencil::factorize_interior() {
  std::vector<int> place(pattern_.size, -1);
  for (std::size_t i = 0; i < boundary_.size(); ++i) {
    place[boundary_[i]] = static_cast<int>(i);
  }
  std::vector<Eigen::Triplet<Complex>> entries;
  auto values = std::make_shared<std::vector<Complex>>(a_);
  for (std::size_t i = 0; i < a_.size(); ++i) {
    const int row = pattern_.rows[i] - 1;
    const int column = pattern_.columns[i] - 1;
    if (place[column] >= 0) {
      entries.emplace_back(row, place[column], a_[i]);
    }
    if (place[row] >= 0 && row != column) {
      entries.emplace_back(column, place[row], a_[i]);
    }
    if (place[row] >= 0 || place[column] >= 0) {
      (*values)[i] = communicator_.is_first() && static_cast<Index>(i) < pattern_.size ? 1 : 0;
    }
  }
  entries = communicator_.gather(entries, false);
  coupling_.resize(pattern_.size, size());
  coupling_.setFromTriplets(entries.begin(), entries.end());
  dirichlet_.emplace(
      pattern_, [values] { return values; }, communicator_);
}

std::vector<unsigned> SparseBoundaryPencil::resonant_unknowns() const {
  std::vector<unsigned> found = dirichlet_->null_pivots();
  communicator_.broadcast(found);
  if (dirichlet_->is_singular() && found.empty()) {
    throw std::runtime_error("MUMPS finds the Dirichlet problem singular, and names no pivot");
  }
  // Away from a resonance a solution is hardly larger inside than on the boundary. A resonant mode makes it
  // larger by the factor that S loses in accuracy. Two steps of the power method on S bring the mode out, and
  // holding it where it is largest stops it.
  constexpr double tolerated_growth = 1e3;  // the same growth as for the extractor's pivots
  std::mt19937 random;
  Matrix values = Matrix::NullaryExpr(size(), 1, [&] { return Complex(std::normal_distribution()(random)); });
  for (int step = 0; step < 2 && found.empty(); ++step) {
    const Matrix solution = solve_interior(values / values.cwiseAbs().maxCoeff());
    if (Index place = 0; solution.col(0).cwiseAbs().maxCoeff(&place) > tolerated_growth) {
      found.push_back(place);
    }
    communicator_.broadcast(found);
    values = coupling_.transpose() * solution;
  }
  return found;
}

Matrix SparseBoundaryPencil::solve_interior(const Matrix& columns) const {
  Matrix full = -(coupling_ * columns);
  full(boundary_, Eigen::all) = columns;
  dirichlet_->solve(full);
  return full;
}

Matrix SparseBoundaryPencil::extend(const Matrix& columns) const {
  return few_at_a_time(columns, static_cast<Index>(joint_.own_places.size()),
                       [&](const Matrix& part) -> Matrix {
                         Matrix full = solve_interior(part);
                         communicator_.broadcast(full.data(), full.size());
                         return full(joint_.own_places, Eigen::all);
                       });
}

Matrix SparseBoundaryPencil::multiply_a(const Matrix& columns) const {
  return few_at_a_time(columns, size(), [&](const Matrix& part) -> Matrix {
    return coupling_.transpose() * solve_interior(part);
  });
}

std::unique_ptr<rim::Factorization> SparseBoundaryPencil::factorize(Complex shift) const {
  auto factors = std::make_unique<Shifted>(*this, [this, shift] {
    auto values = std::make_shared<std::vector<Complex>>(a_.size());
    std::transform(a_.begin(), a_.end(), b_.begin(), values->begin(),
                   [&](Complex a, double b) { return a - shift * b; });
    return values;
  });
  return factors->is_singular() ? nullptr : std::move(factors);
}

}  // namespace steklov
