#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

// VTK's XML files of unstructured grids. deal.II's writer gives each cell points of its own, and compresses
// on one thread, which takes twice as long as a large solve. Floats hardly shrink, so these files are not
// compressed.
namespace steklov {

template <typename Number>
struct VtkArrayOf {
  /// The name consists of letters, digits and underscores.
  std::string name;
  unsigned components = 1;
  std::vector<Number> values;
};
using VtkArray = VtkArrayOf<float>;

struct VtkGrid {
  enum CellType : std::uint8_t {
    triangle = 5,
    quadrilateral = 9,
    tetrahedron = 10,
    hexahedron = 12,
    quadratic_triangle = 22,
    quadratic_tetrahedron = 24,
    lagrange_triangle = 69,
    lagrange_quadrilateral = 70,
    lagrange_tetrahedron = 71,
    lagrange_hexahedron = 72
  };

  VtkArray points{"Points", 3, {}};
  std::vector<std::int32_t> connectivity;
  /// Where each cell's points end.
  std::vector<std::int32_t> offsets;
  std::vector<std::uint8_t> types;
  std::vector<VtkArray> point_data;
  std::vector<VtkArrayOf<std::int32_t>> cell_data;
};

/// The nodes of a quadrilateral or a hexahedron in VTK's order, as numbers with x running fastest.
std::vector<unsigned> vtk_node_order(unsigned dimension, unsigned degree);

void write_vtk_grid(std::ostream& out, const VtkGrid& grid);
/// A .pvtu file, for pieces that have this grid's arrays.
void write_vtk_index(std::ostream& out, const VtkGrid& grid, const std::vector<std::string>& pieces);

}  // namespace steklov
