#include "steklov/families/nedelec/hexahedral_element.h"

#include "rim/support/linear_algebra.h"
#include "steklov/base/memoized.h"

namespace steklov {
namespace {

/// The same linear map along each of the three directions of an array, whose first index runs fastest. Each
/// column is an array.
Matrix along_directions(const std::array<const Matrix*, 3>& maps, const Matrix& arrays) {
  // Each product takes the first index away, and puts its image last.
  Matrix work = arrays;
  for (const Matrix* map : maps) {
    work.resize(map->cols(), work.size() / map->cols());
    work = rim::product(work, map->transpose(), rim::Form::transposed);
  }
  work.resize(arrays.cols(), maps[0]->rows() * maps[1]->rows() * maps[2]->rows());
  return work.transpose();
}

}  // namespace

const HexahedralEdgeElement& HexahedralEdgeElement::of_degree(unsigned degree) {
  return memoized(degree, [&] { return HexahedralEdgeElement(degree); });
}

HexahedralEdgeElement::HexahedralEdgeElement(unsigned degree) : degree_(static_cast<int>(degree)) {
  const Basis line{1, false, degree};
  const std::vector<Point> points = gauss_rule(1, false, degree + 1).points;
  const Index count = line.size();
  const RealMatrix slopes = line.evaluate(points, 0);
  lines_ = {line.evaluate(points), Matrix(count, degree)};
  for (Index i = 0; i < degree; ++i) {
    lines_[1].col(i) = -slopes.leftCols(i + 1).rowwise().sum();
  }
  to_nodes_ = rim::solve_small(lines_[0], Matrix::Identity(count, count));
  for (const int a : {0, 1}) {
    for (const int b : {0, 1}) {
      Matrix& pairs = pairs_[a][b] = Matrix(lines_[a].cols() * lines_[b].cols(), count);
      for (Index i = 0; i < pairs.size(); ++i) {
        const Index q = i % count;
        pairs(i / count, q) =
            lines_[a](q, i / count % lines_[a].cols()) * lines_[b](q, i / count / lines_[a].cols());
      }
    }
    const Matrix& first = lines_[1 - a];
    face_values_[a].setZero(count * count, 2 * count * degree);
    face_values_[a].middleCols(a * count * degree, count * degree) =
        RealMatrix::NullaryExpr(count * count, count * degree, [&](Index q, Index i) {
          return (first(q % count, i % first.cols()) * lines_[a](q / count, i / first.cols())).real();
        });
  }
  for (int slot = 0; slot < slots; ++slot) {
    to_slot_[slot] = differences(slot);
  }
}

std::vector<HexahedralEdgeElement::Place> HexahedralEdgeElement::places(int slot) const {
  std::vector<Place> all(size_of(slot));
  for (int i = 0; i < size_of(slot); ++i) {
    all[i] = {i % extent(slot, 0), i / extent(slot, 0) % extent(slot, 1),
              i / extent(slot, 0) / extent(slot, 1)};
  }
  return all;
}

RealSparseMatrix HexahedralEdgeElement::differences(int slot) const {
  std::vector<Eigen::Triplet<double>> entries;
  for (const Place& place : places(slot)) {
    const Index row = index_in(slot, place);
    if (slot < 3) {
      entries.emplace_back(row, dof(slot, place), 1);
      continue;
    }
    // By Stokes's theorem the flux of the curl through a small rectangle is the circulation around it.
    for (const int turn : {1, 2}) {
      const int along = (slot + turn) % 3;
      Place opposite = place;
      ++opposite[(slot + 3 - turn) % 3];
      entries.emplace_back(row, dof(along, place), turn == 1 ? 1 : -1);
      entries.emplace_back(row, dof(along, opposite), turn == 1 ? -1 : 1);
    }
  }
  RealSparseMatrix matrix(size_of(slot), size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Matrix HexahedralEdgeElement::evaluate(int slot, const Matrix& dofs) const {
  const auto line = [&](int d) { return &lines_[has_segments(slot, d) ? 1 : 0]; };
  return along_directions({line(0), line(1), line(2)}, to_slot_[slot] * dofs);
}

Matrix HexahedralEdgeElement::to_nodes(const Matrix& values) const {
  return along_directions({&to_nodes_, &to_nodes_, &to_nodes_}, values);
}

Matrix HexahedralEdgeElement::raised(const Matrix& lower) const {
  const std::array<Matrix, 2>& maps = memoized(degree_, [&] {
    const auto degree = static_cast<unsigned>(degree_);
    const Matrix of_nodes = Basis{1, false, degree - 1}.evaluate(Basis{1, false, degree}.nodes());
    // A circulation is the step of the sum of those before it.
    const Matrix sums = Matrix::Ones(degree, degree - 1).triangularView<Eigen::StrictlyLower>();
    return std::array<Matrix, 2>{of_nodes,
                                 rim::product(of_nodes.bottomRows(degree) - of_nodes.topRows(degree), sums)};
  });
  Matrix dofs(size(), lower.cols());
  for (int slot = 0; slot < 3; ++slot) {
    const auto line = [&](int d) { return &maps[has_segments(slot, d) ? 1 : 0]; };
    dofs.middleRows(slot * size_of(0), size_of(0)) = along_directions(
        {line(0), line(1), line(2)}, lower.middleRows(slot * lower.rows() / 3, lower.rows() / 3));
  }
  return dofs;
}

Matrix HexahedralEdgeElement::integrate(int first, int second, const Vector& factors) const {
  const auto pairs = [&](int d) {
    return &pairs_[has_segments(first, d) ? 1 : 0][has_segments(second, d) ? 1 : 0];
  };
  const Matrix sums = along_directions({pairs(0), pairs(1), pairs(2)}, factors);
  // From the index order (i₀ j₀ i₁ j₁ i₂ j₂) to rows (i₀ i₁ i₂) and columns (j₀ j₁ j₂).
  const Place strides{1, static_cast<int>(pairs(0)->rows()),
                      static_cast<int>(pairs(0)->rows() * pairs(1)->rows())};
  const auto offsets = [&](int slot, bool is_second) {
    std::vector<Index> all;
    for (const Place& place : places(slot)) {
      Index& offset = all.emplace_back(0);
      for (int d = 0; d < 3; ++d) {
        offset += Index{place[d]} * strides[d] * (is_second ? extent(first, d) : 1);
      }
    }
    return all;
  };
  const std::vector<Index> rows = offsets(first, false);
  const std::vector<Index> columns = offsets(second, true);
  return Matrix::NullaryExpr(size_of(first), size_of(second),
                             [&](Index i, Index j) { return sums(rows[i] + columns[j]); });
}

Matrix HexahedralEdgeElement::form(const Matrix& integrands, const RealSparseMatrix& weights) const {
  std::array<RealSparseMatrix, slots> coefficients;
  Matrix half = Matrix::Zero(weights.cols(), weights.cols());  // its transpose is the rest
  for (int s = 0; s < slots; ++s) {
    coefficients[s] = (to_slot_[s] * weights).pruned();
    Matrix fluxes = Matrix::Zero(coefficients[s].rows(), half.cols());
    for (int t = 0; t <= s; ++t) {
      if (const auto factors = integrands.col(s + slots * t); (factors.array() != 0.0).any()) {
        fluxes.noalias() += integrate(s, t, (s == t ? 0.5 : 1) * factors) * coefficients[t];
      }
    }
    half.noalias() += Matrix(fluxes.transpose()) * coefficients[s];
  }
  return half + half.transpose();
}

std::vector<Index> HexahedralEdgeElement::face_dofs(unsigned face) const {
  const int across = static_cast<int>(face / 2);
  std::vector<Index> dofs;
  for (int direction = 0; direction < 3; ++direction) {
    for (const Place& place : direction == across ? std::vector<Place>() : places(direction)) {
      if (place[across] == (face % 2 == 0 ? 0 : degree_)) {
        dofs.push_back(dof(direction, place));
      }
    }
  }
  return dofs;
}

}  // namespace steklov
