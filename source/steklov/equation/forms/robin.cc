#include "steklov/equation/forms/robin.h"

#include <boost/range/iterator_range_core.hpp>

#include "rim/support/linear_algebra.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/sites.h"

namespace steklov {

void add_robin_terms(const CellTable& table, const Problem& problem, std::size_t cell,
                     Eigen::Ref<Matrix> matrix) {
  const unsigned material = table.cells[cell].material;
  for (const auto& entry : boost::make_iterator_range(table.robin_faces.equal_range(cell))) {
    const Element::Face& face = table.element(cell).faces[entry.second.face];
    const std::vector<Sample> samples = face_samples(table, cell, face);
    Matrix weights(samples.size(), Eigen::Matrix3d::SizeAtCompileTime);
    announce_points(problem, material, weights.rows(), [&](Index q) { return samples[q].position; });
    for (Index q = 0; q < weights.rows(); ++q) {
      const auto& [position, area, normal] = samples[q];
      weights.row(q) = area * checked_robin(problem, entry.second.part, position, table.dimension) *
                       boundary_form_at(problem, position, normal, material, table.dimension).reshaped();
    }
    const Matrix values = face.values;
    const Index count = values.cols();
    Matrix term(table.components * count, table.components * count);
    for (Index b = 0; b < table.components; ++b) {
      for (Index a = 0; a < table.components; ++a) {
        term.block(a * count, b * count, count, count) =
            rim::product(values, Matrix(weights.col(a + 3 * b).asDiagonal() * values), rim::Form::transposed);
      }
    }
    const std::vector<Index> places = table.family->places_on(table, cell, face);
    matrix(places, places) += (term + term.transpose()) / 2;
  }
}

Matrix robin_form(const CellTable& table, const Problem& problem, std::size_t cell, const Matrix& local) {
  Matrix term = Matrix::Zero(local.rows(), local.rows());
  add_robin_terms(table, problem, cell, term);
  return rim::product(local, rim::product(term, local), rim::Form::transposed);
}

void nodal_cell_matrix(const Space& space, const Problem& problem, std::size_t cell,
                       Eigen::Map<Matrix> matrix) {
  problem.equation->cell_matrix(space, problem, cell, matrix);
  add_robin_terms(space.table(), problem, cell, matrix);
}

}  // namespace steklov
