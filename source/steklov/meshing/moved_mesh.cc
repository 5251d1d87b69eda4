#include "steklov/meshing/moved_mesh.h"

#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include "steklov/base/dimension.h"
#include "steklov/mesh/cell_data.h"
#include "steklov/mesh/curved_cells.h"
#include "steklov/mesh/twin_cells.h"
#include "steklov/meshing/plane/cusps.h"
#include "steklov/meshing/plane/drawn_mesh.h"

namespace steklov {
namespace {

[[noreturn]] void refuse_movement() {
  throw InputError("the least change of it changes how the domain is divided");
}

/// A side of a coarse cell that lies on a line, between these fractions of its chord.
struct SideOnLine {
  std::size_t line;
  std::array<unsigned, 2> vertices;
  std::array<double, 2> fractions;
};

std::optional<SideOnLine> place_on_lines(const dealii::Triangulation<2>::face_iterator& face,
                                         const Drawing& drawing) {
  const auto as_complex = [](const dealii::Point<2>& p) { return Complex(p[0], p[1]); };
  const std::array<Complex, 3> points{as_complex(face->vertex(0)), as_complex(face->vertex(1)),
                                      as_complex(face->center(true))};
  // Far above rounding, and far below the distance of another line from a cell that is not degenerate.
  const double near = 1e-6 * std::abs(points[1] - points[0]);
  for (std::size_t line = 0; line < drawing.lines.size(); ++line) {
    const Arc& arc = drawing.lines[line].arc;
    const auto fraction_of = [&](Complex point) {
      const double fraction = arc.fraction_of(point);
      return fraction * arc.length() < near ? 0 : (1 - fraction) * arc.length() < near ? 1 : fraction;
    };
    if (std::all_of(points.begin(), points.end(), [&](Complex point) {
          return std::abs(point - arc.start()) < 2 * arc.length() &&
                 std::abs(arc.at(fraction_of(point)) - point) < 2 * near;
        })) {
      return SideOnLine{line,
                        {face->vertex_index(0), face->vertex_index(1)},
                        {fraction_of(points[0]), fraction_of(points[1])}};
    }
  }
  return std::nullopt;
}

/// The sides on the boundary and between materials.
std::vector<SideOnLine> sides_on_lines(const dealii::Triangulation<2>& mesh, const Drawing& drawing) {
  std::vector<SideOnLine> sides;
  for (const auto& cell : mesh.cell_iterators_on_level(0)) {
    for (const unsigned f : cell->face_indices()) {
      if (cell->at_boundary(f) || cell->neighbor(f)->material_id() < cell->material_id()) {
        const std::optional<SideOnLine> side = place_on_lines(cell->face(f), drawing);
        if (!side) {
          refuse_movement();
        }
        sides.push_back(*side);
      }
    }
  }
  return sides;
}

/// The part of an arc from one fraction of its chord to another.
Arc part_of(const Arc& arc, double from, double to) {
  const auto [low, high] = std::minmax(from, to);
  Arc part = high < 1 ? arc.split(high).first : arc;
  if (low > 0) {
    part = part.split(part.fraction_of(arc.at(low))).second;
  }
  return from < to ? part : part.reversed();
}

/// A coarse vertex may have moved by `farthest` of a side.
template <int dim>
void copy_refinement(const dealii::Triangulation<dim>& model, dealii::Triangulation<dim>& moved,
                     double farthest) {
  if (moved.n_cells(0) != model.n_cells(0) || moved.n_levels() > model.n_levels()) {
    refuse_movement();
  }
  for (auto cell = model.begin(0), twin = moved.begin(0); cell != model.end(0); ++cell, ++twin) {
    for (const unsigned v : cell->vertex_indices()) {
      if (twin->n_vertices() != cell->n_vertices() || twin->vertex_index(v) != cell->vertex_index(v) ||
          twin->vertex(v).distance(cell->vertex(v)) > farthest * cell->vertex(0).distance(cell->vertex(1))) {
        refuse_movement();
      }
    }
  }
  for (bool has_flags = true; has_flags;) {
    has_flags = false;
    for_each_twin(moved, model, [&](const auto& cell, const auto& twin) {
      if (twin->has_children()) {
        cell->set_refine_flag();
        has_flags = true;
      }
    });
    if (has_flags) {
      moved.execute_coarsening_and_refinement();
    }
  }
}

}  // namespace

Mesh moved_along(const Mesh& mesh, const Drawing& from, const Drawing& to) {
  if (!std::equal(
          from.lines.begin(), from.lines.end(), to.lines.begin(), to.lines.end(),
          [](const Drawing::Line& a, const Drawing::Line& b) { return a.from == b.from && a.to == b.to; })) {
    refuse_movement();
  }
  const dealii::Triangulation<2>& model = mesh.triangulation<2>();
  std::vector<dealii::CellData<2>> cells;
  std::vector<dealii::Point<2>> vertices;
  for (const auto& cell : model.cell_iterators_on_level(0)) {
    std::vector<unsigned> corners;
    for (const unsigned v : cell->vertex_indices()) {
      corners.push_back(cell->vertex_index(v));
      vertices.resize(std::max<std::size_t>(vertices.size(), corners.back() + 1));
      vertices[corners.back()] = cell->vertex(v);
    }
    set_vertices(cells.emplace_back(), corners);
  }
  const std::vector<SideOnLine> sides = sides_on_lines(model, from);
  for (const SideOnLine& side : sides) {
    for (const int end : {0, 1}) {
      // The movement is taken as a difference, so that a line that stays leaves its cells exactly as they
      // were.
      const Complex step =
          to.lines[side.line].arc.at(side.fractions[end]) - from.lines[side.line].arc.at(side.fractions[end]);
      vertices[side.vertices[end]] =
          model.get_vertices()[side.vertices[end]] + dealii::Point<2>(step.real(), step.imag());
    }
  }
  std::vector<Arc> arcs;
  for (const SideOnLine& side : sides) {
    const auto end = [&](int i) {
      return Complex(vertices[side.vertices[i]][0], vertices[side.vertices[i]][1]);
    };
    if (const Arc& line = to.lines[side.line].arc; !line.is_straight()) {
      arcs.push_back(part_of(line, side.fractions[0], side.fractions[1]).between(end(0), end(1)));
    }
  }
  Mesh moved(2);
  moved.triangulation<2>().create_triangulation(vertices, cells, {});
  if (!follow_arcs(arcs, moved, !Cusps(from).is_empty())) {
    refuse_movement();
  }
  return moved;
}

void refine_like(const Mesh& model, Mesh& moved) {
  // A difference quotient needs far less. Layers follow their roots, by many times their own widths.
  const double farthest = model.curved_cells().cut ? std::numeric_limits<double>::infinity() : 0.05;
  with_dimension(model.dimension(), [&](auto dim) {
    copy_refinement<dim>(model.triangulation<dim>(), moved.triangulation<dim>(), farthest);
  });
}

}  // namespace steklov
