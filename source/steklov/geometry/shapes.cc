#include "steklov/geometry/shapes.h"

#include <map>

#include "steklov/base/text.h"
#include "steklov/geometry/drawn_geometry.h"
#include "steklov/mesh/plane/formula_path.h"

namespace steklov {
namespace {

using ArcMaker = std::function<std::vector<Arc>(double)>;

std::vector<double> numbers_of(const std::string& list, std::size_t count, const std::string& form) {
  std::vector<double> numbers = parse_numbers(list);
  constexpr double largest = 1e50;  // areas must stay finite
  if (std::any_of(numbers.begin(), numbers.end(),
                  [](double number) { return std::abs(number) >= largest; })) {
    throw InputError(quote(list) + " has a number that is too large");
  }
  if (numbers.size() != count) {
    throw InputError(quote(list) + " is not of the form " + quote(form) +
                     (numbers.size() > count ? "; if it has a decimal comma, write a point" : ""));
  }
  return numbers;
}

ArcMaker ellipse(Complex center, double a, double b, double angle) {
  if (!(a > 0 && b > 0)) {
    throw InputError("a radius or a half axis must be positive");
  }
  const auto path = std::make_shared<const Path>([=, turn = std::polar(1.0, angle)](double t) {
    return center + turn * Complex(a * std::cos(t), b * std::sin(t));
  });
  return [path](double most_turn) { return arcs_along(path, 0, 2 * M_PI, most_turn); };
}

ArcMaker polygon(const std::string& list) {
  std::vector<Complex> vertices;
  for (const std::string& pair : split(list.substr(0, list.find_last_not_of("; ") + 1), ';')) {
    const std::vector<double> numbers = numbers_of(pair, 2, "x, y");
    vertices.emplace_back(numbers[0], numbers[1]);
  }
  vertices.resize(vertices.size() - (vertices.size() > 1 && vertices.front() == vertices.back() ? 1 : 0));
  if (vertices.size() < 3) {
    throw InputError("a polygon needs three vertices or more");
  }
  std::vector<Arc> sides;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    sides.emplace_back(vertices[i], vertices[(i + 1) % vertices.size()]);
  }
  return [sides](double /*most_turn*/) { return sides; };
}

ArcMaker parse_shape(const std::string& call) {
  const std::size_t open = call.find('(');
  const std::string kind = lower_case(trim(std::string_view(call).substr(0, open)));
  if (open != std::string::npos && call.back() == ')') {
    const std::string arguments = call.substr(open + 1, call.size() - open - 2);
    if (kind == "circle") {
      const std::vector<double> numbers = numbers_of(arguments, 3, "x, y, r");
      return ellipse({numbers[0], numbers[1]}, numbers[2], numbers[2], 0);
    }
    if (kind == "ellipse") {
      const std::vector<double> numbers = numbers_of(arguments, 5, "x, y, a, b, angle");
      return ellipse({numbers[0], numbers[1]}, numbers[2], numbers[3], numbers[4]);
    }
    if (kind == "polygon") {
      return polygon(arguments);
    }
    if (kind == "curve") {
      return [path = FormulaPath::parse(arguments)](double most_turn) { return path.closed_arcs(most_turn); };
    }
  }
  throw InputError(quote(call) +
                   " is none of circle(x, y, r), ellipse(x, y, a, b, angle), polygon(x,y; x,y; ...) and "
                   "curve(x(t), y(t))");
}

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

std::vector<Shapes::Shape> Shapes::parse(const std::string& list) {
  std::vector<Shape> shapes;
  for (const auto& [name, call] : named_entries(list, "name: shape")) {
    try {
      if (rim::parse_integer(name)) {
        throw InputError("a number is no name; it could be one of the domain's own");
      }
      shapes.push_back({name, parse_shape(call)});
    } catch (const InputError& error) {
      throw InputError(quote(name) + ": " + error.what());
    }
  }
  return shapes;
}

void Shapes::declare(const Section& section) {
  section.add_custom(
      "Inclusions", "",
      "Materials in a plane domain, as in `rod: circle(0.4, 0.1, 0.2) | slab: polygon(0,0; -0.5,0; 0,0.3)`. "
      "Also `ellipse(x, y, a, b, angle)`, and `curve(x(t), y(t))` with t up to 2π. One may lie in another.",
      [this](const std::string& list) { inclusions_ = parse(list); });
  section.add_custom("Holes", "", "The same shapes, cut out. A name is a boundary part.",
                     [this](const std::string& list) { holes_ = parse(list); });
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
      const std::vector<Shape>& shapes = are_holes ? holes_ : inclusions_;
      for (const Shape& shape : shapes) {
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
