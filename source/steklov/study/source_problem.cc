#include <steklov/condensation/schur_extractor.h>
#include <steklov/discretization/helmholtz.h>
#include <steklov/spectrum/source_problem.h>

#include "steklov/base/text.h"
#include "steklov/discretization/coefficients.h"
#include "steklov/discretization/integration.h"

namespace steklov {
namespace {

/// ∫ w g φ ds for the basis function φ of each unknown.
Vector boundary_load(const CellTable& table, const Problem& problem, const NeumannData& data) {
  Vector load = Vector::Zero(static_cast<Index>(table.n_dofs));
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    const std::vector<Sample> samples = face_samples(table, cell, face);
    for (Index q = 0; q < face.values.rows(); ++q) {
      const Point& point = samples[q].position;
      const Complex g = data(point, samples[q].normal);
      if (!std::isfinite(std::abs(g))) {
        throw ParameterError("Source/Neumann data", "g is not finite at " + describe(point, table.dimension));
      }
      const Complex weighted = samples[q].weight * checked_weight(problem, point, table.dimension) * g;
      for (Index i = 0; i < face.values.cols(); ++i) {
        load[table.dofs(cell)[face.functions[i]]] += weighted * face.values(q, i);
      }
    }
  });
  return table.n_unknowns == table.n_dofs ? load : Vector(table.expansion.transpose() * load);
}

}  // namespace

SourceSolution solve_source_problem(const Mesh& mesh, const Problem& problem, const NeumannData& data,
                                    const Progress& progress) {
  problem.medium->prepare(mesh);
  const Space space(mesh, problem.boundary);
  const Vector load = boundary_load(space.table(), problem, data);
  const SchurExtractor extractor(Helmholtz(space, problem), make_cell_tree(mesh),
                                 SchurExtractor::Factors::keep, progress);
  return {space, space.to_dofs(extractor.extend(extractor.solve(load(extractor.unknowns()))))};
}

}  // namespace steklov
