#include "steklov/refinement/degrees/step_energies.h"

#include <tbb/parallel_for.h>

#include "rim/support/linear_algebra.h"
#include "steklov/base/side_by_side.h"
#include "steklov/equation/forms/assembly.h"
#include "steklov/refinement/estimates/wanted.h"
#include "steklov/spectrum/normalization.h"
#include "steklov/spectrum/orders.h"

namespace steklov {
namespace {

/// The functions in the higher space, from values of their DoFs in the space of one degree less.
Matrix raised_to(const CellTable& high, const CellTable& low, const Matrix& functions) {
  std::vector<Matrix> by_cell(high.cells.size());
  tbb::parallel_for(std::size_t{0}, by_cell.size(), [&](std::size_t cell) {
    by_cell[cell] = high.family->raised(high, cell, low.gather(cell, functions));
  });
  Matrix raised(high.n_dofs, functions.cols());
  for (std::size_t cell = 0; cell < by_cell.size(); ++cell) {
    raised(high.dofs(cell), Eigen::all) = by_cell[cell];
  }
  return raised;
}

/// Functions as a sees them, and as b does.
struct Views {
  Views(const Space& space, const Problem& problem, Matrix functions)
      : inside(std::move(functions)),
        on_boundary(space.table().family->as_seen_by_boundary_form(space, problem, inside)) {}

  const Matrix& traces() const { return on_boundary ? *on_boundary : inside; }
  template <typename Change>
  void apply(const Change& change) {
    inside = change(inside);
    if (on_boundary) {
      on_boundary = change(*on_boundary);
    }
  }

  Matrix inside;
  std::optional<Matrix> on_boundary;
};

/// Neighbouring eigenfunctions mix differently in each solve, so all earlier ones are fitted to each new one.
void subtract_earlier(const Space& space, const Solution& before, const Problem& problem, unsigned order,
                      Views& steps) {
  const CellTable& low = before.space.table();
  std::vector<std::size_t> entries;
  for (std::size_t i = 0; i < before.eigenfunctions.size(); ++i) {
    if (before.spectrum.eigenvalues[i].block == order) {
      entries.push_back(i);
    }
  }
  if (entries.empty()) {
    return;
  }
  Views earlier(before.space, problem,
                side_by_side(static_cast<Index>(low.n_dofs), entries,
                             [&](std::size_t i) -> const Matrix& { return before.eigenfunctions[i]; }));
  earlier.apply([&](const Matrix& functions) { return raised_to(space.table(), low, functions); });
  const Matrix weighted = sum_of_faces(space.table(), problem) * earlier.traces();
  const Matrix fit = rim::solve_small(rim::product(weighted, earlier.traces(), rim::Form::adjoint),
                                      rim::product(weighted, steps.traces(), rim::Form::adjoint));
  steps.inside -= rim::product(earlier.inside, fit);
  if (steps.on_boundary) {
    *steps.on_boundary -= rim::product(earlier.traces(), fit);
  }
}

/// Raises each cell's energy to that of these entries, which all belong to the problem.
void add_steps(const Solution& solution, const Solution& before, const Problem& problem,
               const std::vector<std::size_t>& entries, const Eigen::VectorXd& weights,
               std::vector<double>& energies) {
  const CellTable& table = solution.space.table();
  std::vector<Matrix> wanted;
  std::vector<double> sizes;
  for (const std::size_t i : entries) {
    const rim::Eigenvalue& eigenvalue = solution.spectrum.eigenvalues[i];
    const double weight = weights[static_cast<Index>(i)] * dual_scaling(solution, i).norm();
    wanted.emplace_back(std::sqrt(weight / std::sqrt(eigenvalue.multiplicity)) * solution.eigenfunctions[i]);
    sizes.resize(sizes.size() + eigenvalue.multiplicity, std::abs(eigenvalue.value));
  }
  const rim::SerialBlas serial;
  Views steps(solution.space, problem, side_by_side(static_cast<Index>(table.n_dofs), wanted));
  subtract_earlier(solution.space, before, problem, solution.spectrum.eigenvalues[entries[0]].block, steps);
  tbb::parallel_for(std::size_t{0}, energies.size(), [&](std::size_t cell) {
    Eigen::VectorXd own =
        table.family->energies(solution.space, problem, cell, table.gather(cell, steps.inside)).cwiseAbs();
    if (table.cells[cell].steklov_faces != 0) {
      const Matrix traces = table.gather(cell, steps.traces());
      const Vector squares =
          traces.conjugate().cwiseProduct(times_face_matrices(table, problem, cell, traces)).colwise().sum();
      own += squares.cwiseAbs().cwiseProduct(Eigen::VectorXd::Map(sizes.data(), own.size()));
    }
    energies[cell] = std::max(energies[cell], own.maxCoeff());
  });
}

}  // namespace

std::vector<double> last_step_energies(const Assessment& assessment, const Solution& before,
                                       const Problem& problem, const Accuracy& accuracy) {
  const Solution& solution = assessment.solution;
  std::vector<std::size_t> wanted;
  for (std::size_t i = 0; i < assessment.errors.size(); ++i) {
    if (may_be_wanted(assessment, i)) {
      wanted.push_back(i);
    }
  }
  std::vector<double> energies(solution.space.n_cells());
  for_each_order(solution, problem, wanted,
                 [&](const Problem& own, const auto& entries, const auto& /*places*/) {
                   add_steps(solution, before, own, entries, accuracy.weights(assessment), energies);
                 });
  return energies;
}

}  // namespace steklov
