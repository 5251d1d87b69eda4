#include "steklov/meshing/plane/drawn_mesh.h"

#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include "rim/support/text_file.h"
#include "steklov/meshing/plane/cusp_cells.h"
#include "steklov/meshing/plane/cusps.h"
#include "steklov/meshing/plane/delaunay_refinement.h"
#include "steklov/meshing/plane/drawn_cells.h"
#include "steklov/meshing/triangulation_of.h"

namespace steklov {
namespace {

using Triangulation = dealii::Triangulation<2>;

Complex to_complex(const dealii::Point<2>& point) {
  return {point[0], point[1]};
}

dealii::Point<2> to_deal_ii(Complex point) {
  return {point.real(), point.imag()};
}

std::pair<double, double> key_of(Complex point) {
  return {point.real(), point.imag()};
}

class ArcManifold : public dealii::ChartManifold<2, 2, 1> {
 public:
  explicit ArcManifold(Arc arc) : arc_(std::move(arc)) {}

  const Arc& arc() const { return arc_; }
  std::unique_ptr<dealii::Manifold<2>> clone() const override { return std::make_unique<ArcManifold>(arc_); }
  dealii::Point<1> pull_back(const dealii::Point<2>& point) const override {
    return dealii::Point<1>(arc_.fraction_of(to_complex(point)));
  }
  dealii::Point<2> push_forward(const dealii::Point<1>& fraction) const override {
    return to_deal_ii(arc_.at(fraction[0]));
  }

 private:
  Arc arc_;
};

/// Samples the transfinite interpolation of the cell's sides, and looks for a fold.
bool is_tangled(const Triangulation::active_cell_iterator& cell) {
  if (cell->n_vertices() == 3) {
    return false;  // the cell matrices will tell
  }
  constexpr int steps = 8;
  std::array<std::array<Complex, steps + 1>, 4> sides;
  for (unsigned f = 0; f < 4; ++f) {
    for (int i = 0; i <= steps; ++i) {
      const auto face = cell->face(f);
      sides[f][i] = to_complex(
          face->get_manifold().get_intermediate_point(face->vertex(0), face->vertex(1), 1.0 * i / steps));
    }
  }
  const auto at = [&](int i, int j) {
    const double s = 1.0 * i / steps;
    const double t = 1.0 * j / steps;
    const auto bulge = [&](unsigned f) {
      return sides[f][i] - (1 - s) * sides[f].front() - s * sides[f].back();
    };
    return (1 - s) * sides[0][j] + s * sides[1][j] + (1 - t) * bulge(2) + t * bulge(3);
  };
  for (int n = 0; n < 4 * steps * steps; ++n) {  // at each corner of each small cell
    const int i = n / 4 % steps;
    const int j = n / 4 / steps;
    const Complex along = at(i + 1, j + n % 2) - at(i, j + n % 2);
    const Complex across = at(i + n % 4 / 2, j + 1) - at(i + n % 4 / 2, j);
    if (!((across * std::conj(along)).imag() > 0)) {
      return true;
    }
  }
  return false;
}

/// The arcs along a face, from its first vertex to its second.
std::vector<Arc> arcs_of(const Triangulation::face_iterator& face, double most_turn) {
  const dealii::Point<2> start = face->vertex(0);
  const dealii::Point<2> end = face->vertex(1);
  if (face->manifold_id() == dealii::numbers::flat_manifold_id) {
    return {Arc(to_complex(start), to_complex(end))};
  }
  if (const auto* own = dynamic_cast<const ArcManifold*>(&face->get_manifold())) {
    return {own->arc().start() == to_complex(start) ? own->arc() : own->arc().reversed()};
  }
  const std::shared_ptr<const dealii::Manifold<2>> manifold = face->get_manifold().clone();
  return arcs_along(std::make_shared<Path>([=](double t) {
                      return to_complex(manifold->get_intermediate_point(start, end, t));
                    }),
                    0, 1, most_turn);
}

}  // namespace

bool follow_arcs(const std::vector<Arc>& arcs, Mesh& mesh, bool has_cusps) {
  using Key = std::pair<double, double>;
  std::map<std::pair<Key, Key>, Arc> by_ends;
  const auto enter = [&](Complex start, Complex end, const Arc& arc) {
    by_ends.emplace(std::pair(key_of(start), key_of(end)), arc);
    by_ends.emplace(std::pair(key_of(end), key_of(start)), arc.reversed());
  };
  for (const Arc& arc : arcs) {
    const Complex middle = (arc.start() + arc.end()) / 2.0;
    const auto [first, second] = arc.split(0.5);
    enter(arc.start(), arc.end(), arc);
    enter(arc.start(), middle, first);
    enter(middle, arc.end(), second);
  }
  Triangulation& triangulation = mesh.triangulation<2>();
  std::vector<std::pair<Triangulation::active_face_iterator, const Arc*>> bent;
  for (const auto& face : triangulation.active_face_iterators()) {
    const auto found =
        by_ends.find({key_of(to_complex(face->vertex(0))), key_of(to_complex(face->vertex(1)))});
    if (found != by_ends.end()) {
      bent.emplace_back(face, &found->second);
    }
  }
  unsigned id = 0;
  for (const auto& [face, arc] : bent) {
    face->vertex(0) = to_deal_ii(arc->start());
    face->vertex(1) = to_deal_ii(arc->end());
    face->set_manifold_id(id);
    triangulation.set_manifold(id++, ArcManifold(*arc));
  }
  if (has_cusps) {
    bend_cusp_cells(id, mesh);
  }
  for (const auto& cell : triangulation.active_cell_iterators()) {
    const auto faces = cell->face_iterators();
    // Samples cannot show the tip of a cusp, so there too the cell matrices will tell.
    const bool is_in_cusp = has_cusps && cell->manifold_id() != dealii::numbers::flat_manifold_id;
    if (std::any_of(faces.begin(), faces.end(), [&](const auto& face) { return face->manifold_id() < id; }) &&
        !is_in_cusp && is_tangled(cell)) {
      return false;
    }
  }
  return true;
}

void mesh_drawing(Drawing drawing, double relative_size, Mesh& mesh) {
  const Delaunay delaunay = refine_until_well_shaped(drawing, relative_size * drawing.extent().first);
  std::vector<Arc> arcs;
  CheckedMesh checked(quadrilaterals_of(drawing, delaunay, arcs), 2);
  checked.label_by_numbers();
  mesh.triangulation<2>().clear();
  for (InnerSide& side : mesh.inner_sides()) {  // the id stays, so that a condition on it can be refused
    side.vertices.clear();
  }
  fill_triangulation(checked, false, mesh);
  if (!follow_arcs(arcs, mesh, !Cusps(drawing).is_empty())) {
    throw InputError("the cells along a curve are tangled; it may come too close to another line");
  }
}

Drawing drawing_of(const Mesh& mesh, double most_turn, bool cuts_baffles) {
  std::map<std::pair<unsigned, unsigned>, unsigned> inner_parts;
  for (const InnerSide& side : mesh.inner_sides()) {
    inner_parts[std::minmax(side.vertices[0], side.vertices[1])] = side.id;
  }
  Drawing drawing;
  drawing.names = {"the boundary", "an interface of the domain's materials"};
  // Points are numbered by their place, which joins the two banks of a slit.
  std::map<std::pair<double, double>, unsigned> numbers;
  std::map<std::pair<unsigned, unsigned>, std::size_t> line_of;
  const auto number_of = [&](Complex point) {
    const auto [entry, is_new] = numbers.emplace(key_of(point), drawing.points.size());
    drawing.points.resize(numbers.size(), point);
    return entry->second;
  };
  for (const auto& cell : mesh.triangulation<2>().active_cell_iterators()) {
    if (cell->n_vertices() != 4 || cell->level() > 0) {
      throw InputError("shapes can only be added to a coarse mesh of quadrilaterals");
    }
    for (const unsigned f : cell->face_indices()) {
      const auto face = cell->face(f);
      const bool is_interface =
          !face->at_boundary() && cell->neighbor(f)->material_id() != cell->material_id();
      const auto inner = inner_parts.find(std::minmax({face->vertex_index(0), face->vertex_index(1)}));
      Drawing::Bank bank{cell->material_id(), std::nullopt};
      if (face->at_boundary()) {
        bank.part = face->boundary_id();
      } else if (cuts_baffles && inner != inner_parts.end() &&
                 !(is_interface && rim::parse_integer(mesh.boundary_name(inner->second)))) {
        bank.part = inner->second;
      } else if (!is_interface) {
        continue;
      }
      const std::vector<Arc> arcs = arcs_of(face, most_turn);
      for (std::size_t i = 0; i < arcs.size(); ++i) {
        Arc arc = arcs[i].between(i == 0 ? to_complex(face->vertex(0)) : arcs[i - 1].end(),
                                  i + 1 == arcs.size() ? to_complex(face->vertex(1)) : arcs[i].end());
        if (f == 0 || f == 3) {  // so that the cell is on the left
          arc = arc.reversed();
        }
        const std::pair ends{number_of(arc.start()), number_of(arc.end())};
        if (const auto other = line_of.find({ends.second, ends.first}); other != line_of.end()) {
          drawing.lines[other->second].right = bank;
        } else {
          line_of[ends] = drawing.lines.size();
          drawing.lines.push_back({arc, /*from=*/ends.first, /*to=*/ends.second, /*left=*/bank, /*right=*/{},
                                   /*name=*/bank.part ? 0U : 1U, Drawing::Role::border});
        }
      }
    }
  }
  return drawing;
}

}  // namespace steklov
