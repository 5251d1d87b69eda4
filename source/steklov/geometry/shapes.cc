#include "steklov/geometry/shapes.h"

#include <map>

#include "steklov/base/text.h"
#include "steklov/mesh/reserved_parts.h"

namespace steklov {
namespace {

/// Gives each new name the next free id. A name that the domain has already joins that material or part.
class Numbering {
 public:
  Numbering(const Drawing& drawing, std::optional<unsigned> Drawing::Bank::*kind,
            const std::set<unsigned>& taken)
      : next_(taken.empty() ? 0 : *taken.rbegin() + 1) {
    for (const Drawing::Line& line : drawing.lines) {
      for (const unsigned id : {(line.left.*kind).value_or(0), (line.right.*kind).value_or(0)}) {
        next_ = std::max(next_, id < first_reserved_part ? id + 1 : 0);
      }
    }
  }

  unsigned id_of(const std::string& name) {
    const auto [entry, is_new] = ids_.emplace(name, next_);
    next_ += is_new ? 1 : 0;
    return entry->second;
  }

 private:
  unsigned next_;
  std::map<std::string, unsigned> ids_;
};

}  // namespace

void Shapes::declare(const Section& section) {
  section.add_custom(
      "Inclusions", "",
      "Materials in a plane domain, as in `rod: circle(0.4, 0.1, 0.2) | slab: polygon(0,0; -0.5,0; 0,0.3)`. "
      "Also `ellipse(x, y, a, b, angle)`, and `curve(x(t), y(t))` with t up to 2π. They may lie in each "
      "other, and touch each other and the boundary.",
      [this](const std::string& list) { inclusions_ = parse_shapes(list); });
  section.add_custom("Holes", "", "Shapes as for Inclusions, which are cut out. A name is a boundary part.",
                     [this](const std::string& list) { holes_ = parse_shapes(list); });
  section.add_custom(
      "Slits", "",
      "Cuts of no thickness, as in `baffle: line(0, -1, 0, -0.5) | arc: curve(x(t), y(t))` with t up "
      "to 1. A name is a boundary part, with both banks.",
      [this](const std::string& list) { slits_ = parse_slits(list); });
}

std::string Shapes::key() const {
  return !slits_.empty()        ? "Geometry/Slits"
         : !holes_.empty()      ? "Geometry/Holes"
         : !inclusions_.empty() ? "Geometry/Inclusions"
                                : "";
}

Shapes Shapes::without_last_kind() const {
  Shapes fewer = *this;
  (!slits_.empty() ? fewer.slits_ : !holes_.empty() ? fewer.holes_ : fewer.inclusions_).clear();
  return fewer;
}

void Shapes::add_to(Drawing& drawing, double most_turn, Mesh& mesh) const {
  using Role = Drawing::Role;
  Numbering materials(drawing, &Drawing::Bank::material, mesh.materials());
  Numbering parts(drawing, &Drawing::Bank::part, mesh.parts_on_axis());
  for (const auto& [shapes, role, kind, key] :
       {std::tuple(&inclusions_, Role::inclusion, "the inclusion ", "Geometry/Inclusions"),
        {&holes_, Role::hole, "the hole ", "Geometry/Holes"},
        {&slits_, Role::slit, "the slit ", "Geometry/Slits"}}) {
    for (const NamedShape& shape : *shapes) {
      const std::string title = kind + quote(shape.name);
      const unsigned id = (role == Role::inclusion ? materials : parts).id_of(shape.name);
      if (role == Role::inclusion) {
        mesh.name_material(shape.name, id);
      } else {
        mesh.name_boundary(shape.name, id);
      }
      Drawing::Loop loop;
      try {
        loop.append(shape.arcs(most_turn), title, id);
      } catch (const InputError& error) {
        throw ParameterError(key, title + ": " + error.what());
      }
      if (loop.arcs.empty()) {
        throw ParameterError(key, title + " has no length");
      }
      if (role == Role::slit) {
        drawing.add_slit(loop.arcs, title, id);
      } else {
        drawing.add(loop, role, id);
      }
    }
  }
}

}  // namespace steklov
