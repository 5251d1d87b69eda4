#include "steklov/geometry/shapes.h"

#include <map>

#include "steklov/base/text.h"
#include "steklov/geometry/drawn_geometry.h"

namespace steklov {
namespace {

/// Gives each new name the next free id. A name that the domain has already joins that material or part.
class Numbering {
 public:
  Numbering(const Drawing& drawing, std::optional<unsigned> Drawing::Bank::*kind) {
    for (const Drawing::Line& line : drawing.lines) {
      next_ = std::max({next_, (line.left.*kind).value_or(0) + 1, (line.right.*kind).value_or(0) + 1});
    }
  }

  unsigned id_of(const std::string& name) {
    const auto [entry, is_new] = ids_.emplace(name, next_);
    next_ += is_new ? 1 : 0;
    return entry->second;
  }

 private:
  unsigned next_ = 0;
  std::map<std::string, unsigned> ids_;
};

}  // namespace

void Shapes::declare(const Section& section) {
  section.add_custom(
      "Inclusions", "",
      "Materials in a plane domain, as in `rod: circle(0.4, 0.1, 0.2) | slab: polygon(0,0; -0.5,0; 0,0.3)`. "
      "Also `ellipse(x, y, a, b, angle)`, and `curve(x(t), y(t))` with t up to 2π. One may lie in another.",
      [this](const std::string& list) { inclusions_ = parse_shapes(list); });
  section.add_custom("Holes", "", "The same shapes, cut out. A name is a boundary part.",
                     [this](const std::string& list) { holes_ = parse_shapes(list); });
}

bool Shapes::is_drawn(const Geometry& geometry) const {
  return !inclusions_.empty() || !holes_.empty() || dynamic_cast<const DrawnGeometry*>(&geometry) != nullptr;
}

Mesh Shapes::create_in(const Geometry& geometry, const MeshRequest& request) const {
  if (inclusions_.empty() && holes_.empty()) {
    return geometry.create(request);
  }
  Drawn drawn = draw(geometry, request);
  try {
    mesh_drawing(std::move(drawn.drawing), relative_size(request.few_cells), drawn.mesh);
  } catch (const InputError& error) {
    Shapes without_holes = *this;
    without_holes.holes_.clear();
    if (has_holes() && !inclusions_.empty()) {
      without_holes.create_in(geometry, request);  // throws if the inclusions are at fault by themselves
    }
    throw ParameterError(has_holes() ? "Geometry/Holes" : key(), error.what());
  }
  return std::move(drawn.mesh);
}

Shapes::Drawn Shapes::draw(const Geometry& geometry, const MeshRequest& request) const {
  const double turn = most_turn(request.few_cells);
  // The domain is meshed alone first, so that its own faults are reported as its own.
  Mesh mesh = geometry.create({request.dimension, false, true});
  std::string key = inclusions_.empty() && holes_.empty() ? "Geometry/Model" : this->key();
  try {
    if (mesh.dimension() != 2) {
      throw InputError("shapes are for plane domains; in three dimensions use a mesh file");
    }
    const auto* drawn = dynamic_cast<const DrawnGeometry*>(&geometry);
    Drawing drawing = drawn != nullptr ? drawn->draw(turn, mesh) : drawing_of(mesh, turn);
    if (const std::set<unsigned> own = mesh.materials(); own.size() == 1) {
      mesh.name_material("background", *own.begin());
    }
    Numbering materials(drawing, &Drawing::Bank::material);
    Numbering parts(drawing, &Drawing::Bank::part);
    for (const bool are_holes : {false, true}) {
      const std::vector<NamedShape>& shapes = are_holes ? holes_ : inclusions_;
      for (const NamedShape& shape : shapes) {
        key = are_holes ? "Geometry/Holes" : "Geometry/Inclusions";
        const std::string title = (are_holes ? "the hole " : "the inclusion ") + quote(shape.name);
        const unsigned id = (are_holes ? parts : materials).id_of(shape.name);
        are_holes ? mesh.name_boundary(shape.name, id) : mesh.name_material(shape.name, id);
        Drawing::Loop loop;
        try {
          loop.append(shape.arcs(turn), title, id);
        } catch (const InputError& error) {
          throw InputError(title + ": " + error.what());
        }
        drawing.add(loop, are_holes ? Drawing::Role::hole : Drawing::Role::inclusion, id);
      }
    }
    return {std::move(mesh), std::move(drawing)};
  } catch (const InputError& error) {
    throw ParameterError(key, error.what());
  }
}

}  // namespace steklov
