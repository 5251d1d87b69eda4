#include "steklov/study/sensitivity.h"

#include <tbb/parallel_for.h>

#include "steklov/base/real_product.h"
#include "steklov/base/side_by_side.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/forms/assembly.h"
#include "steklov/equation/forms/exterior_term.h"
#include "steklov/equation/forms/robin.h"
#include "steklov/equation/forms/slot_values.h"

namespace steklov {
namespace {

/// This change is near the cube root of the rounding unit, which balances rounding and truncation.
constexpr double best_change = 1e-5;

/// The entries that a chain of small gaps joins to the first.
std::vector<std::size_t> cluster_around(std::size_t first, const rim::Result& spectrum,
                                        const std::vector<double>& errors) {
  // Without estimates the gap is about what a good mesh splits a multiple eigenvalue by.
  constexpr double relative_split = 1e-6;
  std::vector<std::size_t> members{first};
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Complex value = spectrum.eigenvalues[members[i]].value;
    for (std::size_t other = 0; other < spectrum.eigenvalues.size(); ++other) {
      const double doubt =
          errors.empty() ? relative_split * std::abs(value) : std::min(errors[members[i]], errors[other]);
      if (std::abs(spectrum.eigenvalues[other].value - value) <= doubt &&
          spectrum.eigenvalues[other].block == spectrum.eigenvalues[first].block &&
          std::find(members.begin(), members.end(), other) == members.end()) {
        members.push_back(other);
      }
    }
  }
  std::sort(members.begin(), members.end());
  return members;
}

/// The largest ratio of the columns' sizes, among those on the diagonal of the integrand.
double relative_size(const Matrix& change, const Matrix& integrands, Index slots) {
  double largest = 0;
  for (Index column = 0; column < change.cols(); column += slots + 1) {
    const double size = integrands.col(column).squaredNorm();
    if (size > 0) {
      largest = std::max(largest, change.col(column).squaredNorm() / size);
    }
  }
  return std::sqrt(largest);
}

}  // namespace

/// A difference quotient: the sum of weight · f(neighbour), over the step.
struct Sensitivity::Stencil {
  /// That sum, and f at the first point. The weights add up to 0, so differences from the first point keep
  /// what does not change exactly 0.
  template <typename Evaluate>
  std::pair<Matrix, Matrix> difference(const CellTable& table, const Evaluate& evaluate) const {
    const auto at = [&](const Neighbour& point) {
      return evaluate(point.cells ? *point.cells : table, point.problem);
    };
    std::pair<Matrix, Matrix> result{Matrix(), at(points[0].second)};
    result.first.setZero(result.second.rows(), result.second.cols());
    for (std::size_t i = 1; i < points.size(); ++i) {
      result.first += points[i].first * (Matrix(at(points[i].second)) - result.second);
    }
    return result;
  }

  std::vector<std::pair<double, Neighbour>> points;
  double step;
};

Sensitivity::Sensitivity(const Solution& solution, const Problem& problem, const std::vector<double>& errors,
                         const std::vector<std::size_t>& entries)
    : solution_(solution),
      problem_(problem),
      entries_(entries),
      sampler_(solution.space.table().family->slot_sampler(solution.space.table())),
      extent_(extent_of(solution.space.table())) {
  const std::vector<rim::Eigenvalue>& eigenvalues = solution.spectrum.eigenvalues;
  std::vector<std::size_t> taken;
  Index columns = 0;
  for (const std::size_t source : entries) {
    if (std::find(taken.begin(), taken.end(), source) == taken.end()) {
      const std::vector<std::size_t> members = cluster_around(source, solution.spectrum, errors);
      const Matrix traces =
          side_by_side(solution.boundary_mass.rows(), members,
                       [&](std::size_t entry) -> const Matrix& { return eigenvalues[entry].vectors; });
      clusters_.push_back(
          {members, eigenvalues[source].value, columns, traces.cols(),
           rim::product(traces, symmetric_times(solution.boundary_mass, traces), rim::Form::transposed)});
      columns += traces.cols();
      taken.insert(taken.end(), members.begin(), members.end());
    }
  }
  functions_ =
      side_by_side(static_cast<Index>(solution.space.n_dofs()), taken,
                   [&](std::size_t entry) -> const Matrix& { return solution.eigenfunctions.at(entry); });
  projected_ = solution.space.table().family->as_seen_by_boundary_form(solution.space, problem, functions_);
}

Sensitivity::Stencil Sensitivity::stencil_for(const Dependence& dependence, double step) const {
  std::exception_ptr failure;
  std::vector<std::pair<double, Neighbour>> sides;
  for (const double side : {1.0, -1.0}) {
    try {
      sides.emplace_back(side, dependence.neighbour_at(dependence.value + side * step));
    } catch (const InputError& error) {
      require_of_all_processes(error);
      failure = std::current_exception();
    }
  }
  if (sides.empty()) {
    std::rethrow_exception(failure);
  }
  if (sides.size() == 2) {
    return {{{0.5, sides[0].second}, {-0.5, sides[1].second}}, step};
  }
  // At the end of the valid range the quotient is one-sided, and of second order too.
  const auto& [side, near] = sides[0];
  return {{{2 * side, near},
           {-0.5 * side, dependence.neighbour_at(dependence.value + 2 * side * step)},
           {-1.5 * side, {problem_, nullptr}}},
          step};
}

void Sensitivity::add_cell(const Stencil& stencil, std::size_t cell, Change& change) const {
  const CellTable& table = solution_.space.table();
  const auto difference = [&](const auto& evaluate) { return stencil.difference(table, evaluate); };
  const auto [of_volume, volume] = difference([&](const CellTable& cells, const Problem& problem) {
    return reference_integrands(cells, problem, cell,
                                [&](const Site& at) { return problem.equation->weak_form(at); });
  });
  change.a += SlotValues(table, sampler_, cell, functions_).form(of_volume);
  // In smaller cells the rounding of the coordinates would pass for a change.
  const bool counts = table.cells[cell].diameter > 1e-5 * extent_;
  change.relative =
      std::max(change.relative, counts ? relative_size(of_volume, volume, table.family->slots(table)) : 0);
  if (table.robin_faces.count(cell) > 0) {
    const auto [of_wall, wall] = difference([&](const CellTable& cells, const Problem& problem) {
      return robin_form(cells, problem, cell, table.gather(cell, functions_));
    });
    change.a += of_wall;
    change.relative = std::max(change.relative, counts && wall.norm() > 0 ? of_wall.norm() / wall.norm() : 0);
  }
  for (std::size_t f = 0; f < table.element(cell).faces.size(); ++f) {
    if ((table.cells[cell].steklov_faces >> f) % 2 == 1) {
      const auto [of_mass, mass] = difference([&](const CellTable& cells, const Problem& problem) -> Matrix {
        return table.family->face_matrix(cells, problem, cell, cells.element(cell).faces[f]);
      });
      const Matrix u = table.gather(cell, projected_ ? *projected_ : functions_)(
          table.family->places_on(table, cell, table.element(cell).faces[f]), Eigen::all);
      change.b += rim::product(u, rim::product(of_mass, u), rim::Form::transposed);
      change.relative =
          std::max(change.relative, counts && mass.norm() > 0 ? of_mass.norm() / mass.norm() : 0);
    }
  }
}

Sensitivity::Change Sensitivity::change_over(const Stencil& stencil, bool is_in_coefficients) const {
  const CellTable& table = solution_.space.table();
  const auto moves = [&](std::size_t cell) {
    const auto nodes_of = [&](std::size_t i) { return stencil.points[i].second.cells->nodes(cell); };
    return nodes_of(0).size() != nodes_of(1).size() || nodes_of(0) != nodes_of(1);
  };
  // A fixed number of parts, so that the sum does not depend on the threads.
  constexpr std::size_t parts = 32;
  const Matrix zero = Matrix::Zero(functions_.cols(), functions_.cols());
  std::vector<Change> changes(parts, {zero, zero});
  const rim::SerialBlas serial;
  tbb::parallel_for(std::size_t{0}, parts, [&](std::size_t part) {
    for (std::size_t cell = part; cell < table.cells.size(); cell += parts) {
      if (is_in_coefficients || moves(cell)) {
        add_cell(stencil, cell, changes[part]);
      }
    }
  });
  const auto beyond = [&](const CellTable& cells, const Problem& problem) {
    return exterior_term(cells, problem)->form(table, functions_);
  };
  changes[0].a += stencil.difference(table, beyond).first;
  Change sum{zero, zero};
  for (const Change& change : changes) {
    sum = {sum.a + change.a / stencil.step, sum.b + change.b / stencil.step,
           std::max(sum.relative, change.relative)};
  }
  table.communicator.add_up(sum.a);
  table.communicator.add_up(sum.b);
  sum.relative = table.communicator.max(sum.relative);
  return sum;
}

std::vector<std::vector<Complex>> Sensitivity::by(const Dependence& dependence) const {
  const Matrix zero = Matrix::Zero(functions_.cols(), functions_.cols());
  Change change{zero, zero};
  if (!entries_.empty() && (dependence.is_in_shape || dependence.is_in_coefficients)) {
    // A value says little about the scale on which it acts: it may be a coordinate near 0. So a step that has
    // changed the coefficients far too little or too much is taken anew.
    const double size = std::abs(dependence.value);
    const double step =
        best_change *
        std::max(size, best_change * (dependence.is_in_shape ? extent_ : std::min(1.0, extent_)) *
                           (size > 0 ? best_change : 1));
    change = change_over(stencil_for(dependence, step), dependence.is_in_coefficients);
    constexpr double slack = 100;
    if (change.relative < best_change / slack ||
        (dependence.is_in_shape && change.relative > best_change * slack)) {
      const double longest = 10 * best_change * std::max({size, 1.0, extent_});
      const double better = std::clamp(step * best_change / change.relative, step / (slack * slack), longest);
      try {
        change = change_over(stencil_for(dependence, better), dependence.is_in_coefficients);
      } catch (const InputError& error) {  // a constant with hardly any effect; the first step has shown that
        require_of_all_processes(error);
      }
    }
  }
  if (dependence.further_rates) {
    const FormRates further = dependence.further_rates(functions_);
    change.a += further.a;
    change.b += further.b;
  }
  std::map<std::size_t, std::vector<Complex>> by_entry;
  for (const auto& [entries, value, first, size, mass] : clusters_) {
    const Matrix rates = -rim::solve_small(
        mass, change.a.block(first, first, size, size) + value * change.b.block(first, first, size, size));
    const Vector diagonal = rim::SchurForm(rates).triangle.diagonal();
    std::vector<Complex> branches(diagonal.begin(), diagonal.end());
    std::sort(branches.begin(), branches.end(), [](Complex a, Complex b) { return a.real() > b.real(); });
    auto next = branches.begin();
    for (const std::size_t entry : entries) {
      by_entry[entry].assign(next, next + solution_.spectrum.eigenvalues[entry].multiplicity);
      next += solution_.spectrum.eigenvalues[entry].multiplicity;
    }
  }
  std::vector<std::vector<Complex>> result;
  result.reserve(entries_.size());
  for (const std::size_t source : entries_) {
    result.push_back(by_entry.at(source));
  }
  return result;
}

}  // namespace steklov
