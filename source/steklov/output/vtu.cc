#include "steklov/output/vtu.h"

#include <deal.II/base/data_out_base.h>
#include <tbb/parallel_for.h>

#include "steklov/base/dimension.h"
#include "steklov/discretization/integration.h"

namespace steklov {
namespace {

/// An element at the evenly spaced nodes of VTK's Lagrange cell.
struct Sampling {
  explicit Sampling(const Element& element) {
    const Basis& basis = element.basis;
    std::vector<double> steps;
    for (unsigned i = 0; i <= basis.degree; ++i) {
      steps.push_back(static_cast<double>(i) / basis.degree);
    }
    const std::vector<Point> points = basis.is_triangle ? basis.nodes() : tensor_grid(basis.dimension, steps);
    values = basis.evaluate(points);
    geometry = element.geometry_basis.evaluate(points);
  }

  RealMatrix values;
  RowMajorMatrix geometry;
};

std::vector<std::string> field_names(const VtuContent& content) {
  std::vector<std::string> names;
  for (const std::string& name : content.function_names) {
    names.insert(names.end(), {name + "_re", name + "_im", name + "_abs"});
  }
  if (content.problem != nullptr) {
    names.insert(names.end(), {"n_re", "n_im"});
  }
  for (const auto& field : content.cell_fields) {
    names.push_back(field.first);
  }
  return names;
}

template <int dim>
void fill_patch(const CellTable& table, std::size_t cell, const Sampling& sampling, const VtuContent& content,
                std::size_t n_fields, dealii::DataOutBase::Patch<dim, dim>& patch) {
  const Basis& basis = table.element(cell).basis;
  const std::vector<Point> points = map_points(table, cell, sampling.geometry);
  const Matrix values =
      content.functions.cols() > 0 ? sampling.values * table.gather(cell, content.functions) : Matrix();
  patch.patch_index = cell;
  patch.n_subdivisions = basis.degree;
  patch.reference_cell = basis.is_triangle ? dealii::ReferenceCells::get_simplex<dim>()
                                           : dealii::ReferenceCells::get_hypercube<dim>();
  patch.points_are_available = true;
  patch.data.reinit(n_fields + dim, points.size());
  for (std::size_t q = 0; q < points.size(); ++q) {
    std::size_t row = 0;
    const auto put = [&](double value) { patch.data(row++, q) = static_cast<float>(value); };
    for (Index j = 0; j < values.cols(); ++j) {
      const Complex value = values(static_cast<Index>(q), j);
      put(value.real());
      put(value.imag());
      put(std::sqrt(std::norm(value)));
    }
    if (const Problem* problem = content.problem) {
      const Complex index =
          problem->medium->refractive_index(points[q], table.cells[cell].material, problem->wavenumber);
      put(index.real());
      put(index.imag());
    }
    for (const auto& field : content.cell_fields) {
      put(field.second[cell]);
    }
    std::for_each_n(points[q].begin(), dim, put);
  }
}

}  // namespace

void write_vtu(Folder& folder, const std::string& stem, const Space& space, const VtuContent& content) {
  const CellTable& table = space.table();
  const std::vector<std::string> names = field_names(content);
  std::vector<Sampling> samplings;
  samplings.reserve(table.elements.size());
  for (const auto& element : table.elements) {
    samplings.emplace_back(*element);
  }
  dealii::DataOutBase::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.compression_level =
      decltype(flags.compression_level)::best_speed;  // deal.II has moved this enumeration
  flags.write_higher_order_cells = std::any_of(
      table.elements.begin(), table.elements.end(),
      [](const auto& element) { return element->basis.degree > 1 && !element->basis.is_triangle; });
  const auto piece_name = [&](int rank) {
    return stem + (table.team.size() > 1 ? "." + std::to_string(rank) : "") + ".vtu";
  };
  if (table.team.size() > 1 && table.team.is_first()) {
    std::vector<std::string> pieces(table.team.size());
    std::generate(pieces.begin(), pieces.end(), [&, rank = 0]() mutable { return piece_name(rank++); });
    folder.write(stem + ".pvtu", [&](std::ostream& out) {
      dealii::DataOutBase::write_pvtu_record(out, pieces, names, {}, flags);
    });
  }
  with_dimension(table.dimension, [&](auto dim) {
    std::vector<dealii::DataOutBase::Patch<dim, dim>> patches(table.cells.size());
    tbb::parallel_for(std::size_t{0}, patches.size(), [&](std::size_t cell) {
      fill_patch<dim>(table, cell, samplings[table.cells[cell].element], content, names.size(),
                      patches[cell]);
    });
    folder.write(piece_name(table.team.rank()),
                 [&](std::ostream& out) { dealii::DataOutBase::write_vtu(patches, names, {}, flags, out); });
  });
}

}  // namespace steklov
