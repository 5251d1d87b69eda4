#include "steklov/families/nedelec/tetrahedral_element.h"

#include <numeric>

#include "rim/support/linear_algebra.h"
#include "steklov/base/factorizations.h"
#include "steklov/base/memoized.h"
#include "steklov/base/real_product.h"
#include "steklov/mesh/simplex/simplex.h"

namespace steklov {
namespace {

using Part = TetrahedralEdgeElement::Part;
/// Each slot of some fields, with a row for each point and a column for each field.
using Fields = std::array<RealMatrix, EdgeElement::slots>;
/// The gradients of the barycentric coordinates, one in each row.
using Gradients = Eigen::Matrix<double, 4, 3>;

Gradients on_unit_tetrahedron() {
  return Gradients{{-1, -1, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
}

/// A triangle lies in the plane z = 0.
Gradients on_regular_simplex(unsigned dimension) {
  const double root = std::sqrt(3.0);
  return dimension == 2 ? Gradients{{2, 0, 0}, {-1, root, 0}, {-1, -root, 0}, {0, 0, 0}}
                        : Gradients{{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
}

/// The functions q λ₁…λₘ φ₀ⱼ / λⱼ of a part. On an edge there is only Whitney's function.
Fields spanning_fields(const Part& part, unsigned degree, const Barycentric& points,
                       const Gradients& gradients) {
  const auto m = static_cast<unsigned>(part.size() - 1);
  const Simplex of_factors{m, m == 1 ? 0 : degree - m};
  // As for a bulge, the other corners' weights are shared out evenly. So q has the same extension for every
  // order of the part's corners.
  const RealMatrix own = points(Eigen::all, part);
  const Barycentric on_part = own.colwise() + (1 - own.rowwise().sum().array()).matrix() / (m + 1);
  const RealMatrix q = of_factors.dubiner(on_part);
  const Eigen::RowVector3d mean = gradients(part, Eigen::all).colwise().mean();
  std::array<RealMatrix, 3> slopes;
  slopes.fill(RealMatrix::Zero(q.rows(), q.cols()));
  for (unsigned k = 1; k <= m; ++k) {
    const RealMatrix along = of_factors.dubiner(on_part, static_cast<int>(k) - 1);
    for (int d = 0; d < 3; ++d) {
      slopes[d] += (gradients(part[k], d) - mean[d]) * along;
    }
  }

  Fields fields;
  fields.fill(RealMatrix(q.rows(), m * q.cols()));
  for (unsigned j = 1; j <= m; ++j) {
    const Eigen::Vector3d first = gradients.row(part[0]);
    const Eigen::Vector3d second = gradients.row(part[j]);
    for (Index point = 0; point < q.rows(); ++point) {
      const Eigen::Vector3d whitney = own(point, 0) * second - own(point, j) * first;
      double bubble = 1;
      Eigen::Vector3d bubble_slope = Eigen::Vector3d::Zero();
      for (unsigned k = 1; k <= m; ++k) {
        if (k != j) {
          bubble_slope = own(point, k) * bubble_slope + bubble * gradients.row(part[k]).transpose();
          bubble *= own(point, k);
        }
      }
      for (Index i = 0; i < q.cols(); ++i) {
        const Eigen::Vector3d slope =
            q(point, i) * bubble_slope +
            bubble * Eigen::Vector3d(slopes[0](point, i), slopes[1](point, i), slopes[2](point, i));
        const Eigen::Vector3d curl = slope.cross(whitney) + 2 * bubble * q(point, i) * first.cross(second);
        for (int d = 0; d < 3; ++d) {
          fields[d](point, (j - 1) * q.cols() + i) = bubble * q(point, i) * whitney[d];
          fields[3 + d](point, (j - 1) * q.cols() + i) = curl[d];
        }
      }
    }
  }
  return fields;
}

/// The means over the regular simplex of the products of the values (slots from 0) or curls (from 3) of its
/// own spanning fields and those of another order of the corners.
RealMatrix mean_products(const Part& order, unsigned degree, int first_slot) {
  const auto m = static_cast<unsigned>(order.size() - 1);
  const Rule rule = gauss_rule(m, true, degree + 1);
  const Barycentric points = barycentric(3, rule.points);
  const Eigen::VectorXd weights = Eigen::VectorXd::Map(rule.weights.data(), points.rows()) * m * (m - 1);
  Part ascending = order;
  std::sort(ascending.begin(), ascending.end());
  const Fields rows = spanning_fields(ascending, degree, points, on_regular_simplex(m));
  const Fields columns = spanning_fields(order, degree, points, on_regular_simplex(m));
  RealMatrix sum = RealMatrix::Zero(rows[0].cols(), rows[0].cols());
  for (int slot = first_slot; slot < first_slot + 3; ++slot) {
    sum += real_product(rows[slot].transpose(), weights.asDiagonal() * columns[slot]);
  }
  return sum;
}

/// The solenoidal shape functions of a face or the interior as sums of its spanning fields. They are the
/// eigenfunctions of curl curl that are no gradients.
RealMatrix solenoidal_functions(unsigned m, unsigned degree) {
  Part part(m + 1);
  std::iota(part.begin(), part.end(), 0);
  const RealEigenpairs modes = eigenpairs_of(mean_products(part, degree, 3), mean_products(part, degree, 0));
  const Index count = (modes.values.array() > 1).count();  // the others are 0, and the least is 50
  return modes.vectors.rightCols(count) * modes.values.tail(count).cwiseSqrt().cwiseInverse().asDiagonal();
}

/// Tabulates all of an element's functions.
struct Generators {
  explicit Generators(unsigned degree) : lagrange{3, degree} {
    sums[1] = RealMatrix::Ones(1, 1);
    for (unsigned m = 2; m <= std::min(degree, 3U); ++m) {
      sums[m] = solenoidal_functions(m, degree);
    }
  }

  Fields at(const std::vector<Point>& places) const {
    const Barycentric points = barycentric(3, places);
    Fields all;
    for (int d = 0; d < 3; ++d) {
      all[d] = lagrange.lagrange(points, d);
      all[3 + d].setZero(all[d].rows(), all[d].cols());
    }
    for (const Part& part : TetrahedralEdgeElement::parts()) {
      if (const RealMatrix& own = sums[part.size() - 1]; own.size() > 0) {
        const Fields fields = spanning_fields(part, lagrange.degree, points, on_unit_tetrahedron());
        for (int slot = 0; slot < EdgeElement::slots; ++slot) {
          all[slot].conservativeResize(Eigen::NoChange, all[slot].cols() + own.cols());
          all[slot].rightCols(own.cols()) = real_product(fields[slot], own);
        }
      }
    }
    return all;
  }

  /// The DoFs of the nodes and the parts that lack this corner.
  std::vector<Index> dofs_opposite(unsigned corner) const {
    std::vector<Index> dofs;
    Index dof = 0;
    for (const LatticeIndex& node : lagrange.lattice()) {
      if (node[corner] == 0) {
        dofs.push_back(dof);
      }
      ++dof;
    }
    for (const Part& part : TetrahedralEdgeElement::parts()) {
      for (Index i = 0; i < sums[part.size() - 1].cols(); ++i) {
        if (std::count(part.begin(), part.end(), corner) == 0) {
          dofs.push_back(dof);
        }
        ++dof;
      }
    }
    return dofs;
  }

  Simplex lagrange;
  /// For each dimension of a part, its shape functions as sums of its spanning fields.
  std::array<RealMatrix, 4> sums;
};

}  // namespace

const TetrahedralEdgeElement& TetrahedralEdgeElement::of_degree(unsigned degree) {
  return memoized(degree, [&] { return TetrahedralEdgeElement(degree); });
}

const std::vector<Part>& TetrahedralEdgeElement::parts() {
  static const std::vector<Part> all{{0, 1},    {0, 2},    {0, 3},    {1, 2},    {1, 3},      {2, 3},
                                     {0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
  return all;
}

TetrahedralEdgeElement::TetrahedralEdgeElement(unsigned degree) : degree_(degree) {
  const Generators generators(degree);
  const Rule rule = gauss_rule(3, true, degree + 1);
  values_ = generators.at(rule.points);
  const RealMatrix nodal = Basis{3, true, degree}.evaluate(rule.points);
  const RealMatrix moments =
      nodal.transpose() * Eigen::VectorXd::Map(rule.weights.data(), nodal.rows()).asDiagonal();
  to_nodes_ = rim::solve_small(real_product(moments, nodal), moments);

  for (unsigned face = 0; face < face_dofs_.size(); ++face) {
    const ReferenceFace reference(3, true, face);
    const Fields fields = generators.at(reference.embed(gauss_rule(2, true, degree + 1).points));
    face_dofs_[face] = generators.dofs_opposite(opposite_corner(3, face));
    for (const int tangent : {0, 1}) {
      const auto [x, y, z] = reference.tangents[tangent];
      face_values_[face][tangent] =
          (x * fields[0] + y * fields[1] + z * fields[2])(Eigen::all, face_dofs_[face]);
    }
  }

  reordered_[{0, 1}] = RealMatrix::Ones(1, 1);
  reordered_[{1, 0}] = -RealMatrix::Ones(1, 1);
  const RealMatrix& of_face = generators.sums[2];
  Part order{0, 1, 2};
  do {
    reordered_[order] = degree < 2 ? RealMatrix()
                                   : real_product(of_face.transpose(),
                                                  real_product(mean_products(order, degree, 3), of_face));
  } while (std::next_permutation(order.begin(), order.end()));
  reordered_[{0, 1, 2, 3}].setIdentity(generators.sums[3].cols(), generators.sums[3].cols());
}

Matrix TetrahedralEdgeElement::evaluate(int slot, const Matrix& dofs) const {
  Matrix values(values_[slot].rows(), dofs.cols());
  values.real() = real_product(values_[slot], dofs.real());
  values.imag() = real_product(values_[slot], dofs.imag());
  return values;
}

Matrix TetrahedralEdgeElement::to_nodes(const Matrix& values) const {
  return rim::product(to_nodes_, values);
}

Matrix TetrahedralEdgeElement::raised(const Matrix& lower) const {
  const Matrix& embedding = memoized(degree_, [&] {
    const auto stacked = [](const Fields& fields) {
      return Matrix(
          (RealMatrix(3 * fields[0].rows(), fields[0].cols()) << fields[0], fields[1], fields[2]).finished());
    };
    // Without the gradients of the four vertices' functions, the others are a basis.
    const Index basis = values_[0].cols() - 4;
    Matrix all = Matrix::Zero(4 + basis, lower.rows());
    all.bottomRows(basis) =
        rim::solve_small(stacked(values_).rightCols(basis),
                         stacked(Generators(degree_ - 1).at(gauss_rule(3, true, degree_ + 1).points)));
    return all;
  });
  return rim::product(embedding, lower);
}

Matrix TetrahedralEdgeElement::form(const Matrix& integrands, const RealSparseMatrix& weights) const {
  const auto size = static_cast<int>(values_[0].cols());
  const auto points = static_cast<int>(integrands.rows());
  std::array<RealMatrix, 2> parts{integrands.real(), integrands.imag()};
  for (RealMatrix& part : parts) {
    RealMatrix sum = RealMatrix::Zero(size, size);
    for (Index s = 0; s < slots; ++s) {
      RealMatrix fluxes = RealMatrix::Zero(points, size);
      for (Index t = 0; t < slots; ++t) {
        if (const auto factors = part.col(s + slots * t); !factors.isZero(0)) {
          fluxes += factors.asDiagonal() * values_[t];
        }
      }
      if (!fluxes.isZero(0)) {
        multiply_real(size, size, points, RealMatrix(values_[s].transpose()).data(), fluxes.data(), false, 1,
                      sum.data());
      }
    }
    part = RealMatrix(RealMatrix(sum * weights).transpose()) * weights;
  }
  return parts[0] + Complex(0, 1) * parts[1];
}

}  // namespace steklov
