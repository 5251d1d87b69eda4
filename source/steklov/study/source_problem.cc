#include <steklov/condensation/schur_extractor.h>
#include <steklov/equation/discrete_problem.h>
#include <steklov/spectrum/source_problem.h>

#include "steklov/base/text.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/sites.h"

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
      const Complex weighted = samples[q].weight *
                               boundary_mass_at(problem, point, samples[q].normal, table.cells[cell].material,
                                                table.dimension)(0, 0) *
                               g;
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
  const DiscreteProblem discrete(mesh, problem);
  const Space& space = discrete.space();
  if (space.n_components() > 1) {
    throw ParameterError("Source/Neumann data", "the source problem needs a scalar equation");
  }
  Vector load = Vector::Zero(static_cast<Index>(discrete.n_unknowns()));
  const auto own = static_cast<Index>(space.n_unknowns());  // those of an exterior map follow
  load.head(own) = boundary_load(space.table(), problem, data);
  const SchurExtractor extractor(discrete, make_cell_tree(mesh), SchurExtractor::Factors::keep, progress);
  return {space, space.to_dofs(extractor.extend(extractor.solve(load(extractor.unknowns()))).topRows(own))};
}

}  // namespace steklov
