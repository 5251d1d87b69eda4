#include "steklov/equation/forms/assembly.h"

#include "steklov/base/dimension.h"
#include "steklov/discretization/elements/sum_factorization.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/preparation.h"
#include "steklov/equation/sites.h"

namespace steklov {

RealSparseMatrix sum_of_faces(const CellTable& table, const Problem& problem) {
  std::vector<Eigen::Triplet<double>> entries;
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    const RealMatrix mass = table.family->face_matrix(table, problem, cell, face);
    const std::vector<Index> places = table.family->places_on(table, cell, face);
    const IndexView dofs = table.dofs(cell);
    for (Index j = 0; j < mass.cols(); ++j) {
      for (Index i = 0; i < mass.rows(); ++i) {
        if (mass(i, j) != 0) {
          entries.emplace_back(dofs[places[i]], dofs[places[j]], -mass(i, j));
        }
      }
    }
  });
  if (!table.communicator.any(!entries.empty())) {
    throw ParameterError("Equation/Model", "the boundary form vanishes all over the Steklov boundary");
  }
  RealSparseMatrix b(static_cast<Index>(table.n_dofs), static_cast<Index>(table.n_dofs));
  b.setFromTriplets(entries.begin(), entries.end());
  return b;
}

Matrix times_face_matrices(const CellTable& table, const Problem& problem, std::size_t cell,
                           const Matrix& local) {
  Matrix image = Matrix::Zero(local.rows(), local.cols());
  const std::vector<Element::Face>& faces = table.element(cell).faces;
  for (unsigned f = 0; f < faces.size(); ++f) {
    if ((table.cells[cell].steklov_faces >> f) % 2 == 1) {
      const std::vector<Index> rows = table.family->places_on(table, cell, faces[f]);
      image(rows, Eigen::all) +=
          table.family->face_matrix(table, problem, cell, faces[f]) * Matrix(local(rows, Eigen::all));
    }
  }
  return image;
}

RealSparseMatrix on_unknowns(const CellTable& table, const RealSparseMatrix& b) {
  if (table.expansion.rows() == 0) {
    return b;
  }
  // Rounding dust in the constraints must not make a boundary unknown of an interior one.
  const RealSparseMatrix expansion = table.expansion.pruned(1, 1e-13);
  return expansion.transpose() * b * expansion;
}

void announce_cell(const CellTable& table, const Problem& problem, std::size_t cell) {
  const Tabulation& geometry = table.element(cell).geometry;
  announce_points(problem, table.cells[cell].material, geometry.values.rows(), [&](Index q) {
    return with_dimension(table.dimension, [&](auto dim) {
      return map_point<dim>(table.nodes(cell).data(), geometry, q).position;
    });
  });
}

Matrix reference_integrands(const CellTable& table, const Problem& problem, std::size_t cell,
                            const std::function<Integrand(const Site&)>& form) {
  const Element& element = table.element(cell);
  const unsigned material = table.cells[cell].material;
  const bool is_constant = is_constant_in(problem, material);
  const Index slots = table.family->slots(table);
  Matrix integrands(element.rule.weights.size(), slots * slots);
  announce_cell(table, problem, cell);
  std::optional<Integrand> integrand;
  const PointMap map(table, cell, element.geometry);
  with_dimension(table.dimension, [&](auto dim) {
    for (Index q = 0; q < integrands.rows(); ++q) {
      const auto [position, jacobian] = map.at<dim>(q);
      if (!(jacobian.determinant() > 0)) {
        refuse_tangled_cell(position, dim);
      }
      if (q == 0 || !is_constant) {
        integrand = form(site_at(problem, position, material, dim));
      }
      table.family->pull_back(*integrand, jacobian, element.rule.weights[q] * jacobian.determinant(),
                              integrands.row(q));
    }
  });
  return integrands;
}

void Equation::cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                           Eigen::Map<Matrix> matrix) const {
  const CellTable& table = space.table();
  const Matrix integrands =
      reference_integrands(table, problem, cell, [this](const Site& at) { return weak_form(at); });
  const std::array<RealMatrix, 2> parts{integrands.real(), integrands.imag()};
  const Index nodes = table.element(cell).basis.size();
  const int per_component = static_cast<int>(table.dimension) + 1;
  for (Index b = 0; b < table.components; ++b) {
    for (Index a = b; a < table.components; ++a) {
      std::vector<FormTerm> terms;
      for (int pair = 0; pair < per_component * per_component; ++pair) {
        const int i = pair % per_component;
        const int j = pair / per_component;
        const Index column =
            a * per_component + i + table.components * per_component * (b * per_component + j);
        for (const int part : {0, 1}) {
          if ((parts[part].col(column).array() != 0).any()) {
            terms.push_back({i, j, part == 1, parts[part].col(column).data()});
          }
        }
      }
      const auto block = matrix.block(a * nodes, b * nodes, nodes, nodes);
      sum_terms(table.element(cell), terms, matrix.block(a * nodes, b * nodes, nodes, nodes));
      if (a != b) {
        matrix.block(b * nodes, a * nodes, nodes, nodes) = block.transpose();
      }
    }
  }
}

void require_whole(const Space& space) {
  if (space.table().communicator.size() > 1) {
    throw InputError("the Schur extractor runs in one process");
  }
}

}  // namespace steklov
