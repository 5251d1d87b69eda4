#include "steklov/condensation/pencils/sparse_system.h"

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <metis.h>

#include <numeric>

#include "steklov/condensation/frontal/restriction.h"
#include "steklov/discretization/trilinos_entries.h"

namespace steklov {
namespace {

/// Nested dissection of the graph, which MUMPS would gather on the first process in any case.
std::vector<int> find_ordering(const SparseSystem& system, const Team& team) {
  const std::vector<int> rows = team.gather(system.rows, false);
  const std::vector<int> columns = team.gather(system.columns, false);
  if (!team.is_first()) {
    return {};
  }
  if (2 * rows.size() > static_cast<std::size_t>(std::numeric_limits<idx_t>::max())) {
    throw std::runtime_error("the matrix has too many entries for METIS's 32-bit indices");
  }
  std::vector<idx_t> starts(system.size + 2);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    starts[rows[i] + 1] += rows[i] != columns[i] ? 1 : 0;
    starts[columns[i] + 1] += rows[i] != columns[i] ? 1 : 0;
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  // Filling advances starts[v + 1] from the start of vertex v, counted from 0, to its end.
  std::vector<idx_t> neighbours(starts.back() + 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i] != columns[i]) {
      neighbours[starts[rows[i]]++] = columns[i] - 1;
      neighbours[starts[columns[i]]++] = rows[i] - 1;
    }
  }
  auto size = static_cast<idx_t>(system.size);
  std::vector<idx_t> order(size);
  std::vector<idx_t> places(size);
  if (METIS_NodeND(&size, starts.data(), neighbours.data(), nullptr, nullptr, order.data(), places.data()) !=
      METIS_OK) {
    throw std::runtime_error("METIS could not order the matrix");
  }
  std::vector<int> ordering(size);
  std::transform(places.begin(), places.end(), ordering.begin(), [](idx_t place) { return place + 1; });
  return ordering;
}

void collect_boundary(SparseSystem& system, const Team& team) {
  std::vector<Eigen::Triplet<double>> entries;
  for (std::size_t i = 0; i < system.b.size(); ++i) {
    if (system.b[i] != 0) {
      entries.emplace_back(system.rows[i] - 1, system.columns[i] - 1, system.b[i]);
    }
  }
  entries = team.gather(entries);
  RealSparseMatrix lower(system.size, system.size);
  lower.setFromTriplets(entries.begin(), entries.end());
  const RealSparseMatrix b = lower.selfadjointView<Eigen::Lower>();
  if (system.boundary.empty()) {
    system.boundary = support(b);
  }
  system.boundary_matrix = restricted(b, system.boundary);
}

void collect_coupling(SparseSystem& system, const Team& team) {
  std::vector<int> place(system.size + 1, -1);
  for (std::size_t i = 0; i < system.boundary.size(); ++i) {
    place[system.boundary[i] + 1] = static_cast<int>(i);
  }
  std::vector<Eigen::Triplet<Complex>> entries;
  for (std::size_t i = 0; i < system.a.size(); ++i) {
    const int row = system.rows[i];
    const int column = system.columns[i];
    if (place[column] >= 0) {
      entries.emplace_back(row - 1, place[column], system.a[i]);
    }
    if (place[row] >= 0 && row != column) {
      entries.emplace_back(column - 1, place[row], system.a[i]);
    }
  }
  entries = team.gather(entries, false);
  if (team.is_first()) {
    system.coupling.resize(system.size, static_cast<Index>(system.boundary.size()));
    system.coupling.setFromTriplets(entries.begin(), entries.end());
  }
}

}  // namespace

SparseSystem::SparseSystem(const SparsePencil& pencil, const Team& team) {
  size = pencil.stiffness().m();
  for_each_entry(pencil.stiffness(), [&](int row, int column, double value) {
    if (row >= column) {
      rows.push_back(row + 1);
      columns.push_back(column + 1);
      a.emplace_back(row == column && value == 0 ? 1 : value);
    }
  });
  b.resize(a.size());
  // The matrices share one pattern.
  const auto add = [](const dealii::TrilinosWrappers::SparseMatrix& matrix, auto factor, auto target) {
    for_each_entry(matrix, [&](int row, int column, double value) {
      if (row >= column) {
        *target++ += factor * value;
      }
    });
  };
  const double k2 = pencil.wavenumber() * pencil.wavenumber();
  if (const auto* imaginary = pencil.imaginary_stiffness()) {
    add(*imaginary, Complex(0, 1), a.begin());
  }
  add(pencil.real_mass(), -k2, a.begin());
  add(pencil.imaginary_mass(), Complex(0, -k2), a.begin());
  add(pencil.boundary_mass(), -1.0, b.begin());
  is_real = !team.any(std::any_of(a.begin(), a.end(), [](Complex value) { return value.imag() != 0; }));
  collect_boundary(*this, team);
  collect_coupling(*this, team);
  ordering = find_ordering(*this, team);
}

void SparseSystem::retain(const std::vector<unsigned>& dofs, const Team& team) {
  boundary.insert(boundary.end(), dofs.begin(), dofs.end());
  std::sort(boundary.begin(), boundary.end());
  collect_boundary(*this, team);
  collect_coupling(*this, team);
}

}  // namespace steklov
