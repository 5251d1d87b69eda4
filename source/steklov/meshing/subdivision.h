#pragma once

#include <memory>

#include "steklov/mesh/curved_cells.h"
#include "steklov/mesh/elements/element_map.h"
#include "steklov/meshing/checks/checked_mesh.h"
#include "steklov/meshing/slits.h"

namespace steklov {

/// A checked mesh's cells, all of one shape, positive, with their corners in deal.II's order.
class Subdivision {
 public:
  /// With `keeps_simplices`, quadrilaterals are cut in two, and all else stays. Otherwise, if there is any
  /// simplex, every cell is cut into one quadrilateral or hexahedron per corner. The two banks of a slit get
  /// points of their own, and cells are split where that needs it.
  Subdivision(const CheckedMesh& checked, bool keeps_simplices, const Slits& slits = {});

  struct Cell {
    std::vector<unsigned> corners;
    /// Its element's place in the list.
    std::size_t parent;
  };

  /// The corners of the raw facet in which a face with these points lies, or of the element that it lies
  /// inside.
  PointSet parent_facet(const std::vector<unsigned>& face) const;

  std::vector<Point> points;
  std::vector<Cell> cells;
  /// The map of each element, or null if it is straight.
  std::vector<std::shared_ptr<const ElementMap>> maps;
  /// The curved shapes, which take the place of `maps` if the cells are tetrahedra.
  CurvedCells curved;

 private:
  /// The point in the middle of some of an element's corners.
  unsigned middle(const RawElement& element, std::size_t parent, const std::vector<unsigned>& corners);
  void add_corner_cells(const RawElement& element, std::size_t parent, bool is_negative);
  void add_whole(const RawElement& element, std::size_t parent, bool is_negative, bool triangles);
  Fans fans_around(const Slits& slits, unsigned dimension) const;
  void cut_open(const CheckedMesh& checked, const Slits& slits);
  /// Puts a point in the middle of an edge or a face of simplices, and splits those at it.
  void split_at(const std::vector<unsigned>& part);
  unsigned add_point(Point point, PointSet origin);

  const RawMesh& mesh_;
  /// The new numbers of the raw points, and of the added points under the raw corners around them.
  std::vector<unsigned> kept_;
  ByPointSet<unsigned> added_;
  std::vector<PointSet> origins_;
};

}  // namespace steklov
