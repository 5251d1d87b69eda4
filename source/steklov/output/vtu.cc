#include "steklov/output/vtu.h"

#include <deal.II/base/data_out_base.h>
#include <tbb/parallel_for.h>

#include "steklov/base/dimension.h"
#include "steklov/discretization/integration.h"
#include "steklov/output/eigenfunctions.h"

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

/// How many components form one field of the file.
unsigned field_width(const CellTable& table) {
  return table.components == table.dimension ? table.components : 1;
}

using VectorFields =
    std::vector<std::tuple<unsigned, unsigned, std::string,
                           dealii::DataComponentInterpretation::DataComponentInterpretation>>;

/// A name for each row of the patches' data.
std::vector<std::string> field_names(const CellTable& table, const VtuContent& content,
                                     VectorFields& vectors) {
  const unsigned width = field_width(table);
  std::vector<std::string> names;
  for (const std::string& name :
       width == table.components || content.function_names.empty()
           ? content.function_names
           : component_names(content.function_names, *content.problem, table.components)) {
    for (const char* part : {"_re", "_im"}) {
      if (width > 1) {
        vectors.emplace_back(names.size(), names.size() + width - 1, name + part,
                             dealii::DataComponentInterpretation::component_is_part_of_vector);
      }
      names.insert(names.end(), width, name + part);
    }
    names.push_back(name + "_abs");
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
      content.functions.cols() > 0 ? sampling.values * table.nodal_values(cell, content.functions) : Matrix();
  if (content.problem != nullptr) {
    content.problem->medium->prefetch(points, table.cells[cell].material);
  }
  patch.patch_index = cell;
  patch.n_subdivisions = basis.degree;
  patch.reference_cell = basis.is_triangle ? dealii::ReferenceCells::get_simplex<dim>()
                                           : dealii::ReferenceCells::get_hypercube<dim>();
  patch.points_are_available = true;
  patch.data.reinit(n_fields + dim, points.size());
  for (std::size_t q = 0; q < points.size(); ++q) {
    std::size_t row = 0;
    const auto put = [&](double value) { patch.data(row++, q) = static_cast<float>(value); };
    for (Index first = 0, width = field_width(table); first < values.cols(); first += width) {
      const auto field = values.row(static_cast<Index>(q)).segment(first, width);
      for (Index j = 0; j < 2 * width; ++j) {
        put(j < width ? field[j].real() : field[j - width].imag());
      }
      put(field.norm());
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
  VectorFields vectors;
  const std::vector<std::string> names = field_names(table, content, vectors);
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
      dealii::DataOutBase::write_pvtu_record(out, pieces, names, vectors, flags);
    });
  }
  with_dimension(table.dimension, [&](auto dim) {
    std::vector<dealii::DataOutBase::Patch<dim, dim>> patches(table.cells.size());
    tbb::parallel_for(std::size_t{0}, patches.size(), [&](std::size_t cell) {
      fill_patch<dim>(table, cell, samplings[table.cells[cell].element], content, names.size(),
                      patches[cell]);
    });
    folder.write(piece_name(table.team.rank()), [&](std::ostream& out) {
      dealii::DataOutBase::write_vtu(patches, names, vectors, flags, out);
    });
  });
}

}  // namespace steklov
