#include <cmath>

#include "steklov/base/text.h"
#include "steklov/geometry/drawn_geometry.h"
#include "steklov/meshing/plane/crossing.h"
#include "steklov/meshing/plane/delaunay_refinement.h"
#include "steklov/meshing/plane/drawn_cells.h"
#include "steklov/meshing/triangulation_of.h"

namespace steklov {
namespace {

std::vector<Point> parse_polygon(const std::string& list) {
  std::vector<Point> vertices;
  for (const std::string& pair : split(list.substr(0, list.find_last_not_of("; ") + 1), ';')) {
    const std::vector<double> numbers = parse_numbers(pair);
    if (numbers.size() != 2) {
      throw InputError(quote(pair) + " is not a vertex 'x, y'; if it has a decimal comma, write a point");
    }
    vertices.push_back({numbers[0], numbers[1]});
  }
  if (vertices.size() > 1 && vertices.front() == vertices.back()) {
    vertices.pop_back();
  }
  if (vertices.size() < 3 || vertices.size() > 5000) {
    throw InputError("a polygon needs from 3 to 5000 vertices");
  }
  if (const auto crossing = find_crossing(vertices)) {
    const auto edge = [&](std::size_t i) {
      return text("edge ", i, ", from ", describe(vertices[i - 1], 2), " to ",
                  describe(vertices[i % vertices.size()], 2));
    };
    throw InputError("the polygon is not simple: " + edge(crossing->first) + ", crosses or touches " +
                     edge(crossing->second));
  }
  return vertices;
}

class Polygon : public DrawnGeometry {
 public:
  void declare(const Section& section) override {
    section.add_custom("Vertices", "0,0; 1,0; 0,1",
                       "The corners, in either orientation. Edge i, from vertex i to the next, has the id i.",
                       [this](const std::string& list) { vertices_ = parse_polygon(list); });
    section.add(
        "Relative mesh size", size_,
        "The longest side of an experiment's first triangles, as a fraction of the polygon's diameter. "
        "A run with a tolerance or with inclusions chooses its own.",
        1e-3, 1);
  }

  std::string key() const override { return "Geometry/Polygon/Vertices"; }

  Drawing draw(double /*most_turn*/, Mesh& /*mesh*/) const override { return outline(); }

  Mesh create(const MeshRequest& request) const override {
    if (request.few_cells) {
      return DrawnGeometry::create(request);
    }
    double diameter = 0;
    for (const Point& a : vertices_) {
      for (const Point& b : vertices_) {
        diameter = std::max(diameter, std::hypot(a[0] - b[0], a[1] - b[1]));
      }
    }
    Drawing drawing = outline();
    try {
      const Delaunay delaunay = refine_until_well_shaped(drawing, size_ * diameter);
      return triangulation_of({triangles_of(drawing, delaunay), 2}, request.triangles);
    } catch (const InputError& error) {
      throw ParameterError(key(), error.what());
    }
  }

 private:
  Drawing outline() const {
    const auto vertex = [&](std::size_t i) {
      return Complex(vertices_[i % vertices_.size()][0], vertices_[i % vertices_.size()][1]);
    };
    Drawing::Loop loop;
    for (unsigned i = 1; i <= vertices_.size(); ++i) {
      loop.append({Arc(vertex(i - 1), vertex(i))}, text("edge ", i, " of the polygon"), i);
    }
    Drawing drawing;
    drawing.add(loop, Drawing::Role::border, /*material=*/1);
    return drawing;
  }

  std::vector<Point> vertices_;
  double size_ = 0.5;
};

const Registration<Geometry, Polygon> polygon_plugin("polygon", "any simple polygon.");

}  // namespace
}  // namespace steklov
