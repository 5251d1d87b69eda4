#include "steklov/correction/condensed_pencil.h"

#include <tbb/parallel_for.h>

#include "rim/support/linear_algebra.h"
#include "steklov/base/factorizations.h"
#include "steklov/base/real_product.h"
#include "steklov/base/thread_buffer.h"

namespace steklov {
namespace {

struct CellScratch {
  Matrix whole;
  RealMatrix real;
  Matrix complex;
  /// The row and the place in the cell of each unknown that has a row, by rows.
  std::vector<std::pair<unsigned, unsigned>> rows;
  std::vector<unsigned> kept;
  std::vector<unsigned> inner;
  std::vector<unsigned> places;
};

/// Sets `schur` to the Schur complement on the kept places, and returns the map from those to the others.
template <typename Whole, typename Dense>
Dense condense(const Whole& whole, const CellScratch& cell, Dense& schur) {
  const auto view = [](const std::vector<unsigned>& list) {
    return IndexView(list.data(), list.data() + list.size());
  };
  schur = whole(view(cell.kept), view(cell.kept));
  if (cell.inner.empty()) {
    return {};
  }
  const Dense coupling = whole(view(cell.kept), view(cell.inner));
  Dense map = solution_of(Dense(whole(view(cell.inner), view(cell.inner))), Dense(-coupling.transpose()));
  if constexpr (std::is_same_v<Dense, Matrix>) {
    rim::multiply_add(1, rim::Form::plain, coupling, rim::Form::plain, map, 1, schur);
  } else {
    const auto size = static_cast<int>(schur.rows());
    multiply_real(size, size, static_cast<int>(map.rows()), coupling.data(), map.data(), false, 1,
                  schur.data());
  }
  return map;
}

/// A real matrix times a complex one.
Matrix combined(const RealMatrix& values, const Matrix& combinations) {
  Matrix result(values.rows(), combinations.cols());
  result.real() = real_product(values, combinations.real());
  result.imag() = real_product(values, combinations.imag());
  return result;
}

}  // namespace

CondensedPencil::CondensedPencil(const Layout& layout, const CellMatrices& cells,
                                 const RealSparseMatrix& mass, bool keeps_interiors, const Progress& progress)
    : layout_(layout), interiors_(keeps_interiors ? layout.held_cells.size() : 0) {
  make_pattern();
  const std::vector<unsigned>& held = layout.held_cells;
  const Colouring colours(
      std::vector<double>(held.size(), 1),
      [&](unsigned cell) { return layout.supervariables_of_cell[held[cell]]; }, layout.unknowns.size());
  const rim::SerialBlas serial;
  for (std::size_t colour = 0; colour < colours.n_colours(); ++colour) {
    if (progress) {
      progress("cell matrices: " + std::to_string(colour * 100 / colours.n_colours()) + "% of the steps");
    }
    colours.run(colour, colours.share_of(0, 1), false, [&](unsigned cell) {
      add_cell(cells, held[cell], keeps_interiors ? &interiors_[cell] : nullptr);
    });
  }
  if (layout.communicator.any(!is_real())) {
    std::call_once(has_imaginary_, [&] { imaginary_.set_zero(std::max(definite_.size(), Index{1}), 1); });
    double sum = 0;
    for (std::size_t i = 0; i < layout.n_owned; ++i) {
      const Panel panel = imaginary(layout.complete[i]);
      sum += Eigen::VectorXd::Map(panel.values, panel.rows * panel.columns.size()).sum();
    }
    sign_ = layout.communicator.sum(sum) > 0 ? 1 : -1;
    definite_ += sign_ * imaginary_.topRows(definite_.size());
  }
  copy_mass(mass);
}

void CondensedPencil::make_pattern() {
  const auto for_each_panel = [&](const auto& body) {
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, layout_.complete.size()), [&](const auto& range) {
      thread_local std::vector<unsigned> seen_by;
      seen_by.resize(layout_.unknowns.size(), Layout::none);
      std::vector<unsigned> neighbours;
      for (std::size_t i = range.begin(); i < range.end(); ++i) {
        neighbours.clear();
        for (const unsigned cell : layout_.cells_of_supervariable[layout_.complete[i]]) {
          for (const unsigned other : layout_.supervariables_of_cell[cell]) {
            if (std::exchange(seen_by[other], i) != i) {
              neighbours.push_back(other);
            }
          }
        }
        for (const unsigned other : neighbours) {
          seen_by[other] = Layout::none;
        }
        body(starts_[layout_.complete[i]], neighbours);
      }
    });
  };
  starts_.resize(layout_.unknowns.size());
  for_each_panel([&](Start& start, const std::vector<unsigned>& neighbours) {
    for (const unsigned other : neighbours) {
      start.n_columns += layout_.size_of(other);
    }
  });
  Start end;
  for (const unsigned supervariable : layout_.complete) {
    Start& start = starts_[supervariable];
    start.n_rows = layout_.size_of(supervariable);
    start.value = std::exchange(end.value, end.value + std::size_t{start.n_columns} * start.n_rows);
    start.column = std::exchange(end.column, end.column + start.n_columns);
  }
  columns_.resize(end.column);
  definite_.set_zero(static_cast<Index>(end.value), 1);
  for_each_panel([&](const Start& start, std::vector<unsigned>& neighbours) {
    std::sort(neighbours.begin(), neighbours.end(),
              [&](unsigned a, unsigned b) { return layout_.first_row(a) < layout_.first_row(b); });
    unsigned* next = columns_.data() + start.column;
    for (const unsigned other : neighbours) {
      std::iota(next, next + layout_.size_of(other), layout_.first_row(other));
      next += layout_.size_of(other);
    }
  });
}

void CondensedPencil::add_cell(const CellMatrices& cells, unsigned position, Interior* interior) {
  ThreadBuffer<CellScratch> buffer;
  CellScratch& cell = *buffer;
  const IndexView unknowns = cells.unknowns(layout_.order[position]);
  cell.rows.clear();
  cell.inner.clear();
  for (unsigned place = 0; place < unknowns.size(); ++place) {
    if (const unsigned row = layout_.row_of_unknown[unknowns[place]]; row == Layout::none) {
      cell.inner.push_back(place);
    } else {
      cell.rows.emplace_back(row, place);
    }
  }
  std::sort(cell.rows.begin(), cell.rows.end());
  const std::size_t size = cell.rows.size();
  cell.kept.resize(size);
  cell.places.resize(size);
  std::transform(cell.rows.begin(), cell.rows.end(), cell.kept.begin(), [](auto row) { return row.second; });

  cell.whole.resize(unknowns.size(), unknowns.size());
  cells.compute(layout_.order[position], {cell.whole.data(), unknowns.size(), unknowns.size()});
  const bool is_real = (cell.whole.imag().array() == 0).all();
  std::variant<RealMatrix, Matrix> map;
  if (is_real) {
    map = condense(cell.whole.real(), cell, cell.real);
  } else {
    map = condense(cell.whole, cell, cell.complex);
    std::call_once(has_imaginary_, [&] { imaginary_.set_zero(definite_.size(), 1); });
  }
  if (interior != nullptr && !cell.inner.empty()) {
    interior->map = std::move(map);
    for (const unsigned place : cell.inner) {
      interior->unknowns.push_back(unknowns[place]);
    }
    for (const auto& [row, place] : cell.rows) {
      interior->rows.push_back(row);
    }
  }

  for (const unsigned supervariable : layout_.supervariables_of_cell[position]) {
    const auto first_row = static_cast<unsigned>(layout_.first_row(supervariable));
    if (first_row >= layout_.n_complete_rows) {
      continue;
    }
    const Panel panel = definite(supervariable);
    Index first = 0;
    for (unsigned j = 0, k = 0; j < size; ++j) {
      while (panel.columns[k] != cell.rows[j].first) {
        ++k;
      }
      cell.places[j] = k;
      first = cell.rows[j].first == first_row ? j : first;
    }
    const auto add = [&](Block& values, const auto& symmetric) {
      for (Index i = 0; i < panel.rows; ++i) {
        double* row = values.data() + starts_[supervariable].value + i * panel.columns.size();
        for (unsigned j = 0; j < size; ++j) {
          row[cell.places[j]] += symmetric(j, first + i);
        }
      }
    };
    if (is_real) {
      add(definite_, cell.real);
    } else {
      add(definite_, cell.complex.real());
      add(imaginary_, cell.complex.imag());
    }
  }
}

void CondensedPencil::copy_mass(const RealSparseMatrix& mass) {
  mass_.resize(layout_.n_complete_rows, layout_.n_rows());
  mass_.reserve(mass.nonZeros() / layout_.communicator.size());
  std::vector<std::pair<unsigned, double>> entries;
  for (Index row = 0; row < mass_.rows(); ++row) {
    entries.clear();
    for (RealSparseMatrix::InnerIterator entry(mass, layout_.unknown_of_row[row]); entry; ++entry) {
      entries.emplace_back(layout_.row_of_unknown[entry.row()], entry.value());
    }
    std::sort(entries.begin(), entries.end());
    mass_.startVec(row);
    for (const auto& [column, value] : entries) {
      mass_.insertBack(row, column) = value;
    }
  }
  mass_.finalize();
}

void CondensedPencil::set_shift(double shift) {
  shift_ = shift;
  tbb::parallel_for(std::size_t{0}, layout_.complete.size(), [&](std::size_t number) {
    const unsigned supervariable = layout_.complete[number];
    const Panel panel = definite(supervariable);
    for (Index i = 0; i < panel.rows; ++i) {
      double* values = definite_.data() + starts_[supervariable].value + i * panel.columns.size();
      const unsigned* column = panel.columns.begin();
      for (SparseRows::InnerIterator entry(mass_, layout_.first_row(supervariable) + i); entry; ++entry) {
        column = std::lower_bound(column, panel.columns.end(), entry.col());
        values[column - panel.columns.begin()] += shift * entry.value();
      }
    }
  });
}

Eigen::VectorXd CondensedPencil::diagonal() const {
  Eigen::VectorXd entries(layout_.n_complete_rows);
  tbb::parallel_for(std::size_t{0}, layout_.complete.size(), [&](std::size_t number) {
    const Panel panel = definite(layout_.complete[number]);
    const Index row = layout_.first_row(layout_.complete[number]);
    const Index first =
        std::lower_bound(panel.columns.begin(), panel.columns.end(), row) - panel.columns.begin();
    for (Index i = 0; i < panel.rows; ++i) {
      entries[row + i] = panel.values[i * panel.columns.size() + first + i];
    }
  });
  return entries;
}

void CondensedPencil::release_matrices() {
  starts_ = std::vector<Start>();
  columns_ = std::vector<unsigned>();
  definite_ = Block();
  imaginary_ = Block(is_real() ? 0 : 1, 1);
  SparseRows().swap(mass_);
}

Matrix CondensedPencil::extended(const Block& basis, const Matrix& combinations) const {
  const rim::SerialBlas serial;
  Matrix values = Matrix::Zero(static_cast<Index>(layout_.row_of_unknown.size()), combinations.cols());
  constexpr Index rows_at_once = 1024;
  tbb::parallel_for(Index{0}, layout_.n_owned_rows, rows_at_once, [&](Index first) {
    const Index count = std::min(rows_at_once, layout_.n_owned_rows - first);
    const unsigned* unknowns = layout_.unknown_of_row.data() + first;
    values(IndexView(unknowns, unknowns + count), Eigen::all) =
        combined(basis.middleRows(first, count), combinations);
  });
  tbb::parallel_for(std::size_t{0}, interiors_.size(), [&](std::size_t cell) {
    const Interior& interior = interiors_[cell];
    // Of the processes that hold a cell, the owner of its first supervariable speaks for it.
    const IndexView supervariables = layout_.supervariables_of_cell[layout_.held_cells[cell]];
    if (!interior.unknowns.empty() && layout_.first_row(supervariables[0]) < layout_.n_owned_rows) {
      const Matrix around = combined(basis(interior.rows, Eigen::all), combinations);
      const auto* real = std::get_if<RealMatrix>(&interior.map);
      values(interior.unknowns, Eigen::all) =
          real != nullptr ? combined(*real, around) : rim::product(std::get<Matrix>(interior.map), around);
    }
  });
  layout_.communicator.add_up(values);
  return values;
}

}  // namespace steklov
