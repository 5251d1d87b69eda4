#include "steklov/output/vtu.h"

#include <tbb/parallel_for.h>

#include <numeric>

#include "steklov/discretization/integration.h"
#include "steklov/mesh/simplex/simplex.h"
#include "steklov/output/eigenfunctions.h"
#include "steklov/output/vtk_xml.h"

namespace steklov {
namespace {

/// An element at the evenly spaced nodes of VTK's Lagrange cell.
struct Sampling {
  Sampling(const Element& element, bool has_high_degrees) : order(element.basis.size()) {
    const Basis& basis = element.basis;
    std::vector<double> steps;
    for (unsigned i = 0; i <= basis.degree; ++i) {
      steps.push_back(static_cast<double>(i) / basis.degree);
    }
    const std::vector<Point> points = basis.is_simplex
                                          ? cartesian(Simplex{basis.dimension, basis.degree}.even_nodes())
                                          : tensor_grid(basis.dimension, steps);
    values = basis.evaluate(points);
    geometry = element.geometry_basis.evaluate(points);
    if (basis.is_simplex) {
      std::iota(order.begin(), order.end(), 0);
      const std::array of_plane{VtkGrid::triangle, VtkGrid::quadratic_triangle, VtkGrid::lagrange_triangle};
      const std::array of_space{VtkGrid::tetrahedron, VtkGrid::quadratic_tetrahedron,
                                VtkGrid::lagrange_tetrahedron};
      type = (basis.dimension == 2 ? of_plane : of_space)[std::min(basis.degree, 3U) - 1];
    } else {
      order = vtk_node_order(basis.dimension, basis.degree);
      type = basis.dimension == 2
                 ? (has_high_degrees ? VtkGrid::lagrange_quadrilateral : VtkGrid::quadrilateral)
                 : (has_high_degrees ? VtkGrid::lagrange_hexahedron : VtkGrid::hexahedron);
    }
  }

  RealMatrix values;
  RowMajorMatrix geometry;
  std::vector<unsigned> order;
  VtkGrid::CellType type;
};

/// In a file, a hexahedron's faces are those at x = 0, x = 1, y = 0, … of the reference cell, as in deal.II.
/// A simplex's face has the number of the vertex that it lacks.
unsigned place_of_face(const Element& element, unsigned face) {
  if (!element.basis.is_simplex) {
    return face;
  }
  const Point& normal = element.faces[face].reference.normal;
  const auto* least = std::min_element(normal.begin(), normal.end());
  return *least < 0 ? 1 + static_cast<unsigned>(least - normal.begin()) : 0;
}

class GridMaker {
 public:
  GridMaker(const CellTable& table, const VtuContent& content)
      : table_(table), content_(content), width_(table.components == table.dimension ? table.components : 1) {
    const bool has_high_degrees = std::any_of(table.elements.begin(), table.elements.end(),
                                              [](const auto& element) { return element->basis.degree > 1; });
    for (const auto& element : table.elements) {
      samplings_.emplace_back(*element, has_high_degrees);
    }
    number_points();
    name_arrays();
    if (content.problem != nullptr) {
      label_cells();
    }
    tbb::parallel_for(std::size_t{0}, grid.point_data.size() + 1, [&](std::size_t i) {
      VtkArray& array = i == 0 ? grid.points : grid.point_data[i - 1];
      array.values.resize(array.components * nodes_.size());
    });
    tbb::parallel_for(std::size_t{0}, table.cells.size(), [&](std::size_t cell) { fill_points_of(cell); });
  }

  VtkGrid grid;

 private:
  /// Cells of one material share their points, unless a field jumps between them. The first cell to have a
  /// point fills it in.
  void number_points() {
    const bool shares = table_.family->is_nodal() && content_.cell_fields.empty();
    struct Known {
      std::int32_t point = -1;
      unsigned material = 0;
    };
    std::vector<Known> by_dof(shares ? table_.n_dofs : 0);
    first_points_.reserve(table_.cells.size() + 1);
    grid.connectivity.reserve(table_.cell_dofs.size() / table_.components);
    for (std::size_t cell = 0; cell < table_.cells.size(); ++cell) {
      first_points_.push_back(nodes_.size());
      const Sampling& sampling = samplings_[table_.cells[cell].element];
      const IndexView dofs = table_.dofs(cell);
      for (const unsigned node : sampling.order) {
        Known alone;
        Known& known = shares ? by_dof[dofs[node]] : alone;
        if (known.point < 0 || known.material != table_.cells[cell].material) {
          known = {static_cast<std::int32_t>(nodes_.size()), table_.cells[cell].material};
          nodes_.push_back(node);
        }
        grid.connectivity.push_back(known.point);
      }
      grid.offsets.push_back(static_cast<std::int32_t>(grid.connectivity.size()));
      grid.types.push_back(sampling.type);
    }
    first_points_.push_back(nodes_.size());
    if (grid.connectivity.size() > static_cast<std::size_t>(std::numeric_limits<std::int32_t>::max())) {
      throw std::runtime_error("the mesh has too many nodes for a VTU file");
    }
  }

  void name_arrays() {
    const unsigned components = width_ > 1 ? 3 : 1;
    for (const std::string& name :
         width_ == table_.components || content_.function_names.empty()
             ? content_.function_names
             : component_names(content_.function_names, *content_.problem, table_.components)) {
      grid.point_data.insert(
          grid.point_data.end(),
          {{name + "_re", components, {}}, {name + "_im", components, {}}, {name + "_abs", 1, {}}});
    }
    if (content_.problem != nullptr) {
      grid.point_data.insert(grid.point_data.end(), {{"n_re", 1, {}}, {"n_im", 1, {}}});
    }
    for (const auto& field : content_.cell_fields) {
      grid.point_data.push_back({field.first, 1, {}});
    }
  }

  void label_cells() {
    const std::size_t faces = table_.cells.empty() ? 2 * table_.dimension : table_.element(0).faces.size();
    grid.cell_data = {{"material_id", 1, {}}, {"boundary_ids", static_cast<unsigned>(faces), {}}};
    for (const CellTable::Cell& cell : table_.cells) {
      grid.cell_data[0].values.push_back(static_cast<std::int32_t>(cell.material));
    }
    std::vector<std::int32_t>& ids = grid.cell_data[1].values;
    ids.resize(faces * table_.cells.size(), -1);
    for (const auto& [cell, face, id] : table_.boundary_faces) {
      ids[faces * cell + place_of_face(table_.element(cell), face)] = static_cast<std::int32_t>(id);
    }
  }

  void fill_points_of(std::size_t cell) {
    const Sampling& sampling = samplings_[table_.cells[cell].element];
    const Index size = sampling.values.rows();
    const Matrix& functions = content_.functions;
    // Up to degree 2 VTK's nodes are the element's.
    const bool is_nodal = table_.element(cell).basis.degree <= 2 && table_.family->is_nodal();
    const Matrix values = is_nodal || functions.cols() == 0
                              ? Matrix()
                              : Matrix(sampling.values * table_.nodal_values(cell, functions));
    const IndexView dofs = table_.dofs(cell);
    const std::vector<Point> places = map_points(table_, cell, sampling.geometry);
    const unsigned material = table_.cells[cell].material;
    if (content_.problem != nullptr) {
      content_.problem->medium->prefetch(places, material);
    }
    for (std::size_t point = first_points_[cell]; point < first_points_[cell + 1]; ++point) {
      const unsigned node = nodes_[point];
      std::copy(places[node].begin(), places[node].end(), &grid.points.values[3 * point]);
      VtkArray* array = grid.point_data.data();
      for (Index first = 0; first < table_.components * functions.cols(); first += width_, array += 3) {
        double square = 0;
        for (unsigned j = 0; j < width_; ++j) {
          const auto column = static_cast<unsigned>(first + j);
          const Complex value =
              is_nodal ? functions(dofs[column % table_.components * size + node], column / table_.components)
                       : values(node, column);
          array[0].values[array->components * point + j] = static_cast<float>(value.real());
          array[1].values[array->components * point + j] = static_cast<float>(value.imag());
          square += std::norm(value);
        }
        array[2].values[point] = static_cast<float>(std::sqrt(square));
      }
      const auto put = [&](double value) { array++->values[point] = static_cast<float>(value); };
      if (const Problem* problem = content_.problem) {
        const Complex index = problem->medium->refractive_index(places[node], material, problem->wavenumber);
        put(index.real());
        put(index.imag());
      }
      for (const auto& field : content_.cell_fields) {
        put(field.second[cell]);
      }
    }
  }

  const CellTable& table_;
  const VtuContent& content_;
  /// How many components form one field of the file.
  unsigned width_;
  std::vector<Sampling> samplings_;
  /// For each cell, the first point that it fills in; and for each point, its node in that cell.
  std::vector<std::size_t> first_points_;
  std::vector<unsigned> nodes_;
};

}  // namespace

void write_vtu(Folder& folder, const std::string& stem, const Space& space, const VtuContent& content) {
  const Communicator& communicator = space.table().communicator;
  const VtkGrid grid = std::move(GridMaker(space.table(), content).grid);
  const auto piece_name = [&](int rank) {
    return stem + (communicator.size() > 1 ? "." + std::to_string(rank) : "") + ".vtu";
  };
  // meshio cannot read a piece without cells.
  std::vector<int> writers;
  if (space.n_cells() > 0) {
    writers.push_back(communicator.rank());
  }
  writers = communicator.gather(writers);
  if (communicator.size() > 1 && communicator.is_first()) {
    std::vector<std::string> pieces(writers.size());
    std::transform(writers.begin(), writers.end(), pieces.begin(), piece_name);
    folder.write(stem + ".pvtu", [&](std::ostream& out) { write_vtk_index(out, grid, pieces); });
  }
  if (space.n_cells() > 0) {
    folder.write(piece_name(communicator.rank()), [&](std::ostream& out) { write_vtk_grid(out, grid); });
  }
}

}  // namespace steklov
