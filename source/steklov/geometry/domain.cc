#include "steklov/geometry/domain.h"

#include "steklov/base/text.h"
#include "steklov/geometry/drawn_geometry.h"
#include "steklov/geometry/solid_model.h"
#include "steklov/mesh/reserved_parts.h"
#include "steklov/meshing/plane/contacts_of_lines.h"
#include "steklov/meshing/plane/half_plane.h"

namespace steklov {
namespace {

/// The border gets this material where it had none, and loses the others.
void turn_inside_out(unsigned material, Drawing& drawing) {
  std::vector<Drawing::Line> kept;
  for (Drawing::Line& line : drawing.lines) {
    if (!line.left.material || !line.right.material) {
      std::swap(line.left, line.right);
      (line.left.material ? line.left : line.right).material = material;
      kept.push_back(std::move(line));
    }
  }
  drawing.lines = std::move(kept);
}

void add_far_circle(double widening, bool is_revolved, double most_turn, unsigned material,
                    Drawing& drawing) {
  const Complex centre(is_revolved ? 0 : drawing.extent().second.real(), drawing.extent().second.imag());
  double body_radius = 0;
  for (const Complex point : drawing.samples()) {
    body_radius = std::max(body_radius, std::abs(point - centre));
  }
  drawing.add_circle(centre, far_over_body_radius * widening * body_radius, most_turn, "the far circle",
                     far_part, material);
}

void fill_up_to(double level, Drawing& drawing) {
  const std::vector<Complex> points = drawing.samples();
  const auto [lowest, highest] = std::minmax_element(
      points.begin(), points.end(), [](Complex a, Complex b) { return a.imag() < b.imag(); });
  for (Drawing::Line& line : drawing.lines) {
    for (Drawing::Bank* bank : {&line.left, &line.right}) {
      if (bank->part && bank->part != axis_part) {
        bank->part = wall_part;
      }
    }
  }
  cut_off({{0, 1}, level}, "the free surface", free_surface_part, drawing);
  if (std::none_of(drawing.lines.begin(), drawing.lines.end(),
                   [](const Drawing::Line& line) { return line.left.part == free_surface_part; })) {
    // Rounding to this keeps 6e-17 from standing for 0.
    const double step = 1e-6 * std::abs(*highest - *lowest);
    throw ParameterError("Tank/Fill level",
                         text("it leaves no free surface in the tank, which reaches from about y = ",
                              std::round(lowest->imag() / step) * step + 0.0, " to ",
                              std::round(highest->imag() / step) * step + 0.0));
  }
}

void label_solid_tank(double level, Mesh& mesh) {
  relabel_boundary(
      [&](const std::vector<Point>& corners) {
        const double size = std::hypot(corners[0][0] - corners[1][0], corners[0][1] - corners[1][1]);
        const auto is_level = [&](const Point& corner) { return std::abs(corner[2] - level) < 1e-6 * size; };
        return std::all_of(corners.begin(), corners.end(), is_level) ? free_surface_part : wall_part;
      },
      mesh);
  if (corners_of_part(mesh, free_surface_part).empty()) {
    throw ParameterError("Tank/Fill level", "it leaves no free surface in the tank");
  }
}

}  // namespace

void Domain::declare(const Section& section) {
  shapes.declare(section);
  section.add("Revolved", is_revolved,
              "The plane domain, in x ≥ 0, is the section of a solid about the axis x = 0. For Helmholtz.");
  section.add(
      "Exterior", is_exterior,
      "Solve outside the domain, with the exact condition at infinity. Holes are then further obstacles, "
      "and inclusions and slits lie outside too. For Helmholtz.");
}

bool Domain::is_drawn(const Geometry& geometry, unsigned dimension) const {
  return (dimension == 2 && changes_lines()) || dynamic_cast<const DrawnGeometry*>(&geometry) != nullptr;
}

bool Domain::is_imported(const Geometry& geometry, unsigned dimension) const {
  return geometry.is_imported() || (dimension == 3 && changes_lines());
}

std::string Domain::key() const {
  return !shapes.is_empty() ? shapes.key()
         : fill_level       ? "Tank/Fill level"
         : is_exterior      ? "Geometry/Exterior"
                            : "Geometry/Model";
}

Mesh Domain::own_mesh(const Geometry& geometry, const MeshRequest& request) const {
  Mesh mesh = geometry.create(request);
  try {
    if (is_revolved) {
      mesh.revolve();
    }
  } catch (const InputError& error) {
    throw ParameterError("Geometry/Revolved", error.what());
  }
  return mesh;
}

Mesh Domain::carved(const Geometry& geometry, const MeshRequest& request) const {
  const auto* model = dynamic_cast<const SolidModel*>(&geometry);
  if (model == nullptr || is_revolved) {
    throw ParameterError(is_revolved ? "Geometry/Revolved" : key(),
                         is_revolved ? "the section is a plane domain, so leave Dimension at 2"
                                     : "in three dimensions this needs the ball, the cube, a STEP file, a "
                                       "Gmsh script or a closed surface");
  }
  Carving carving;
  carving.is_tank = fill_level.has_value();
  carving.fill_level = fill_level.value_or(0);
  carving.widening = is_exterior ? widening : 0;
  Mesh mesh = model->carved(request, carving);
  if (fill_level && mesh.dimension() == 3) {
    label_solid_tank(*fill_level, mesh);
  }
  return mesh;
}

Mesh Domain::create(const Geometry& geometry, const MeshRequest& request) const {
  if (!changes_lines()) {
    return own_mesh(geometry, request);
  }
  if (request.dimension == 3 && shapes.is_empty()) {
    return carved(geometry, request);
  }
  Drawn drawn = draw(geometry, request);
  try {
    mesh_drawing(std::move(drawn.drawing), relative_size(request.few_cells), drawn.mesh);
  } catch (const InputError& error) {
    Domain simpler = *this;
    simpler.shapes = shapes.without_last_kind();
    if (!shapes.is_empty()) {
      simpler.create(geometry, request);  // throws if the rest is at fault by itself
    }
    throw ParameterError(key(), error.what());
  }
  return std::move(drawn.mesh);
}

Domain::Drawn Domain::draw(const Geometry& geometry, const MeshRequest& request) const {
  const double turn = most_turn(request.few_cells);
  // The domain is meshed alone first, so that its own faults are reported as its own.
  Mesh mesh = own_mesh(geometry, {request.dimension, /*triangles=*/false, /*few_cells=*/true,
                                  /*takes_tetrahedra=*/false, request.slits, /*takes_triangles=*/false,
                                  /*names_baffles=*/fill_level.has_value()});
  try {
    if (mesh.dimension() != 2) {
      throw InputError(shapes.is_empty()
                           ? "the mesh has 3 dimensions, but Dimension is 2"
                           : "shapes are for plane domains; in three dimensions use a mesh file");
    }
    const auto* drawn = dynamic_cast<const DrawnGeometry*>(&geometry);
    Drawing drawing =
        drawn != nullptr ? drawn->draw(turn, mesh) : drawing_of(mesh, turn, fill_level.has_value());
    const std::set<unsigned> own = mesh.materials();
    const unsigned background = is_exterior && own.size() > 1 ? *own.rbegin() + 1 : *own.begin();
    if (is_exterior || own.size() == 1) {
      mesh.name_material("background", background);
    }
    if (is_exterior) {
      turn_inside_out(background, drawing);
    }
    shapes.add_to(drawing, turn, mesh);
    if (is_exterior) {
      add_far_circle(widening, mesh.is_revolved(), turn, background, drawing);
    }
    if (mesh.is_revolved()) {
      cut_off({-1, 0}, "the axis", axis_part, drawing);
    }
    if (fill_level) {
      fill_up_to(*fill_level, drawing);
    }
    join_contacts(drawing);
    return {std::move(mesh), std::move(drawing)};
  } catch (const ParameterError&) {
    throw;
  } catch (const InputError& error) {
    throw ParameterError(key(), error.what());
  }
}

}  // namespace steklov
