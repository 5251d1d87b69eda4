#include "steklov/refinement/estimates/rough_errors.h"

#include "steklov/discretization/cell_table.h"
#include "steklov/spectrum/orders.h"

namespace steklov {

void set_rough_errors(const CellFacts& cell, const CellForms& forms, const Eigenspaces& spaces, Index row,
                      RealMatrix& errors) {
  if (cell.roughness.largest() == 0) {
    return;
  }
  for (const Eigenspaces::Block& block : spaces.blocks) {
    const auto sum = [&](const Eigen::VectorXd& squares) {
      return squares.segment(block.first, block.size).sum();
    };
    errors(row, block.entry) =
        block.weight * cell.roughness.error(sum(forms.value_squares), sum(forms.gradient_squares),
                                            std::abs(block.value) * sum(forms.trace_squares),
                                            sum(forms.robin_squares));
  }
}

RealMatrix rough_errors(const std::vector<CellFacts>& cells, const Problem& problem,
                        const Solution& solution) {
  RealMatrix errors =
      RealMatrix::Zero(static_cast<Index>(cells.size()), static_cast<Index>(solution.eigenfunctions.size()));
  for_each_batch(solution, [&](const EigenfunctionBatch& batch) {
    const Eigenspaces spaces(solution, batch);
    const Problem own = problem_of_entry(solution, problem, batch.first);
    for (Index cell = 0; cell < errors.rows(); ++cell) {
      if (const CellFacts& facts = cells[cell]; facts.roughness.largest() > 0) {
        const unsigned degree = solution.space.degree(cell);
        const CellForms forms(own, facts.shape, facts.shape.map, degree + 1, spaces.gather(cell),
                              spaces.pairs);
        set_rough_errors(facts, forms, spaces, cell, errors);
      }
    }
  });
  return errors;
}

void note_rough_cells(const RealMatrix& errors, const Problem& problem, const std::vector<CellFacts>& cells,
                      Assessment& assessment) {
  const Communicator& communicator = assessment.solution.space.table().communicator;
  Assessment::RoughCells& rough = assessment.rough;
  for (Index i = 0; i < errors.cols(); ++i) {
    rough.error = std::max(rough.error, communicator.sum(errors.col(i).sum()));
  }
  rough.description =
      "a formula has a jump or a narrow feature that the mesh does not follow; use Geometry/Inclusions";
  double worst = 0;
  for (Index cell = 0; cell < errors.rows() && errors.cols() > 0; ++cell) {
    const double error = errors.row(cell).maxCoeff();
    if (error > 0) {
      rough.cells.push_back(cell);
    }
    if (error > worst) {
      worst = error;
      const CellFacts& facts = cells[cell];
      rough.is_jump = facts.roughness.is_jump;
      rough.description = describe(facts.roughness, problem, facts.shape);
    }
  }
  rough.is_jump = communicator.any(rough.is_jump);
}

}  // namespace steklov
