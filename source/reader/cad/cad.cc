#include "reader/cad/cad.h"

#include <gmsh.h>
#include <steklov/error.h>

#include <algorithm>
#include <map>

#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"
#include "steklov/mesh/elements/model_edge.h"

namespace steklov {
namespace {

Point point_on(int curve, double t) {
  std::vector<double> coordinates;
  gmsh::model::getValue(1, curve, {t}, coordinates);
  return {coordinates[0], coordinates[1], coordinates[2]};
}

double distance(const Point& a, const Point& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/// Halves the range until a polynomial follows it to rounding, as around the knot of a spline.
void sample(int curve, double from, double to, double rounding, int depth, std::vector<Point>& samples) {
  std::array<Point, edge_degree + 1> values{};
  for (std::size_t i = 0; i <= edge_degree; ++i) {
    values[i] = point_on(curve, from + (to - from) * chebyshev_point(i));
  }
  const std::array<double, 4> trials{0.02, 0.27, 0.55, 0.93};
  const bool fits = std::all_of(trials.begin(), trials.end(), [&](double t) {
    const Point point = point_on(curve, from + (to - from) * t);
    return std::abs(interpolate_edge(values.data(), t) - Complex(point[0], point[1])) <= rounding;
  });
  constexpr int greatest_depth = 24;
  constexpr std::size_t most_samples = 1000 * (edge_degree + 1);
  if (fits || depth == greatest_depth || samples.size() > most_samples) {
    samples.insert(samples.end(), values.begin(), values.end());
    return;
  }
  sample(curve, from, (from + to) / 2, rounding, depth + 1, samples);
  sample(curve, (from + to) / 2, to, rounding, depth + 1, samples);
}

/// The Jacobian's determinants, and the places, at Gauss points of an entity's elements, or of all for −1.
std::pair<std::vector<double>, std::vector<double>> at_gauss_points(int dimension, int entity,
                                                                    const char* rule) {
  std::pair<std::vector<double>, std::vector<double>> all;
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, dimension, entity);
  for (const int type : types) {
    std::array<std::vector<double>, 5> lists;
    auto& [reference, weights, jacobians, determinants, places] = lists;
    gmsh::model::mesh::getIntegrationPoints(type, rule, reference, weights);
    gmsh::model::mesh::getJacobians(type, reference, jacobians, determinants, places, entity);
    all.first.insert(all.first.end(), determinants.begin(), determinants.end());
    all.second.insert(all.second.end(), places.begin(), places.end());
  }
  return all;
}

double mean_distance_from(int surface) {
  const std::vector<double> places = at_gauss_points(2, surface, "Gauss4").second;
  constexpr std::size_t most_points = 200;
  double sum = 0;
  double count = 0;
  // The stride is prime to the number of points in an element.
  for (std::size_t i = 0; i < places.size() / 3; i += places.size() / 3 / most_points / 6 * 6 + 1) {
    const Point point{places[3 * i], places[3 * i + 1], places[3 * i + 2]};
    std::vector<double> foot;
    std::vector<double> parameters;
    gmsh::model::getClosestPoint(2, surface, {point.begin(), point.end()}, foot, parameters);
    sum += distance(point, {foot.at(0), foot.at(1), foot.at(2)});
    ++count;
  }
  return sum / std::max(count, 1.0);
}

void add_edges(int curve, const std::map<std::size_t, Point>& point_of, RawMesh& mesh) {
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> parameters;
  gmsh::model::mesh::getNodes(tags, coordinates, parameters, 1, curve, false, true);
  std::map<std::size_t, double> parameter_of;
  for (std::size_t i = 0; i < tags.size(); ++i) {
    parameter_of[tags[i]] = parameters.at(i);
  }
  std::vector<double> low;
  std::vector<double> high;
  gmsh::model::getParametrizationBounds(1, curve, low, high);
  std::vector<std::size_t> elements;
  std::vector<std::size_t> ends;
  constexpr int straight_line = 1;
  gmsh::model::mesh::getElementsByType(straight_line, elements, ends, curve);
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    RawMesh::ModelEdge edge{point_of.at(ends[i]), point_of.at(ends[i + 1]), {}};
    // A node that is not inside the curve is its end. On a closed curve both ends fit, and the element's
    // direction tells.
    const auto parameter = [&](std::size_t node, const Point& point, double usual, double other) {
      const auto found = parameter_of.find(node);
      return found != parameter_of.end() ? found->second
             : distance(point_on(curve, usual), point) <=
                     distance(point_on(curve, other), point) + 1e-6 * distance(edge.start, edge.end)
                 ? usual
                 : other;
    };
    const double rounding = 1e-14 * (distance(edge.start, {}) + distance(edge.end, {}));
    sample(curve, parameter(ends[i], edge.start, low[0], high[0]),
           parameter(ends[i + 1], edge.end, high[0], low[0]), rounding, 0, edge.samples);
    mesh.model_edges.push_back(std::move(edge));
  }
}

}  // namespace

std::vector<int> curved_entities(int dimension) {
  const gmsh::vectorpair entities = model_entities(dimension);
  std::vector<int> curved;
  for (const auto& entity : entities) {
    std::string type;
    gmsh::model::getType(dimension, entity.second, type);
    if (type.rfind("Discrete", 0) == 0) {
      return {};
    }
    if (type != "Line" && type != "Plane") {
      curved.push_back(entity.second);
    }
  }
  return curved;
}

void straighten_plane_elements() {
  if (!curved_entities(1).empty()) {
    gmsh::model::mesh::setOrder(1);
  }
}

RawMesh curved_hexahedra(int order) {
  double own_order = 1;
  gmsh::option::getNumber("Mesh.ElementOrder", own_order);
  int kept = std::max(order, static_cast<int>(own_order));
  RawMesh mesh = with_gmsh([&] {
    gmsh::option::setNumber("Mesh.SecondOrderIncomplete", 0);
    for (; kept > own_order; --kept) {
      gmsh::model::mesh::setOrder(kept);
      const std::vector<double> determinants = at_gauss_points(3, -1, "Gauss12").first;
      if (*std::min_element(determinants.begin(), determinants.end()) > 0) {
        return;
      }
    }
    gmsh::model::mesh::setOrder(kept);
  });
  for (const int surface : curved_entities(2)) {
    mesh.distance_from_model = std::max(mesh.distance_from_model, mean_distance_from(surface));
  }
  if (kept == 1) {
    mesh.warnings.push_back(
        text("the script's hexahedra would tangle if they were curved, so they stay about ",
             mesh.distance_from_model, " from the model's surfaces; make them smaller"));
  }
  return mesh;
}

void add_model_edges(RawMesh& mesh) {
  std::map<std::size_t, Point> point_of;
  for (std::size_t i = 0; i < mesh.points.size(); ++i) {
    point_of[mesh.point_numbers[i]] = mesh.points[i];
  }
  for (const int curve : curved_entities(1)) {
    add_edges(curve, point_of, mesh);
  }
}

void scale_lengths(double factor, RawMesh& mesh) {
  const auto scale = [factor](Point& point) {
    point = {factor * point[0], factor * point[1], factor * point[2]};
  };
  std::for_each(mesh.points.begin(), mesh.points.end(), scale);
  for (RawMesh::ModelEdge& edge : mesh.model_edges) {
    scale(edge.start);
    scale(edge.end);
    std::for_each(edge.samples.begin(), edge.samples.end(), scale);
  }
  for (auto& part : mesh.bulges.parts) {
    std::for_each(part.second.begin(), part.second.end(), [factor](double& length) { length *= factor; });
  }
  mesh.distance_from_model *= std::abs(factor);
  scale(mesh.far_centre);
  mesh.far_radius *= std::abs(factor);
}

}  // namespace steklov
