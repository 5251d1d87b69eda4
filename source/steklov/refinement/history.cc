#include "steklov/refinement/history.h"

#include "steklov/discretization/cell_table.h"
#include "steklov/refinement/report_rows.h"
#include "steklov/spectrum/decomposition.h"

namespace steklov {
namespace {

Cycle describe_mesh(const Solution& solution) {
  Cycle cycle;
  cycle.dimension = solution.space.dimension();
  cycle.dofs = solution.space.n_unknowns();
  cycle.boundary_dofs = solution.boundary_mass.rows();
  const Communicator& communicator = solution.space.table().communicator;
  cycle.cells = static_cast<std::size_t>(communicator.sum(static_cast<double>(solution.space.n_cells())));
  for (std::size_t cell = 0; cell < solution.space.n_cells(); ++cell) {
    cycle.max_degree = std::max(cycle.max_degree, solution.space.degree(cell));
  }
  cycle.mesh_size = solution.space.mesh_size();
  cycle.is_revolved = solution.space.table().symmetry->has_orders();
  cycle.is_exterior = solution.space.table().has_far_faces();
  cycle.scale = solution.unit;
  cycle.pencil_kind = solution.pencil_kind;
  cycle.condensation_flops = solution.condensation_flops;
  cycle.seconds = solution.seconds;
  return cycle;
}

}  // namespace

std::vector<unsigned> History::relabel(const Copies& copies) {
  const std::vector<int> partners = last_copies_ ? match_by_value(copies, *last_copies_)
                                                 : std::vector<int>(copies.values.size(), unmatched);
  std::vector<unsigned> labels;
  labels.reserve(partners.size());
  for (const int partner : partners) {
    labels.push_back(partner == unmatched ? next_label_++ : last_labels_[partner]);
  }
  last_copies_ = copies;
  return last_labels_ = labels;
}

std::optional<double> History::order_of(const ReportedEigenvalue& row, std::size_t unknowns) const {
  if (cycles_.empty() || !row.error_estimate || unknowns <= last_unknowns_) {
    return std::nullopt;
  }
  const auto before = cycles_.back().find(row.branches.front());
  if (before == cycles_.back().end()) {
    return std::nullopt;
  }
  return std::log(*before->second.error / *row.error_estimate) /
         std::log(static_cast<double>(unknowns) / static_cast<double>(last_unknowns_));
}

Cycle History::add(const Assessment& assessment) {
  const rim::Result& spectrum = assessment.solution.spectrum;
  const Copies copies(spectrum, assessment.solution.unit);
  const std::vector<unsigned> labels = relabel(copies);
  const auto error_of = [&](std::size_t entry) {
    return assessment.errors.empty() ? std::nullopt : std::optional(assessment.errors[entry]);
  };
  std::map<unsigned, Sighting> sightings;
  std::vector<std::vector<unsigned>> branches(spectrum.eigenvalues.size());
  for (std::size_t i = 0; i < labels.size(); ++i) {
    sightings[labels[i]] = {copies.values[i], error_of(copies.entries[i])};
    branches[copies.entries[i]].push_back(labels[i]);
  }

  Cycle cycle = describe_mesh(assessment.solution);
  for (const std::size_t entry : assessment.reported) {
    ReportedEigenvalue& row = cycle.eigenvalues.emplace_back(report_eigenvalue(spectrum, entry));
    row.azimuthal_orders =
        decomposition_of(*assessment.solution.space.table().symmetry).orders_of(spectrum.eigenvalues[entry]);
    row.branches = branches[entry];
    std::sort(row.branches.begin(), row.branches.end());
    row.error_estimate = error_of(entry);
    row.order = order_of(row, cycle.dofs);
  }
  cycles_.push_back(std::move(sightings));
  last_unknowns_ = cycle.dofs;
  return cycle;
}

std::vector<std::optional<Complex>> History::values_of(unsigned branch) const {
  std::vector<std::optional<Complex>> values;
  for (const auto& sightings : cycles_) {
    const auto sighting = sightings.find(branch);
    values.push_back(sighting == sightings.end() ? std::nullopt : std::optional(sighting->second.value));
  }
  return values;
}

}  // namespace steklov
