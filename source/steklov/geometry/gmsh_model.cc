#include "steklov/geometry/gmsh_model.h"

#include <gmsh.h>
#include <steklov/error.h>

#include <algorithm>
#include <boost/geometry/algorithms/intersects.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/geometries/segment.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <unordered_map>

#include "steklov/text.h"

namespace steklov {
namespace {

using NodeIndex = std::unordered_map<std::size_t, unsigned>;

std::vector<std::string> names_of(int dimension, int entity) {
  gmsh::vectorpair all_groups;
  gmsh::model::getPhysicalGroups(all_groups, dimension);
  if (all_groups.empty()) {
    return {std::to_string(entity)};
  }
  std::vector<int> groups;
  gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
  std::vector<std::string> names;
  for (const int group : groups) {
    std::string name;
    gmsh::model::getPhysicalName(dimension, std::abs(group), name);
    names.push_back(std::to_string(std::abs(group)));
    if (!name.empty()) {
      names.push_back(rim::normalize_text(name));
    }
  }
  return names;
}

RawMesh::Block read_block(int entity, int type, const NodeIndex& index) {
  std::string kind;
  int dimension = 0;
  int order = 0;
  int count = 0;
  int corners = 0;
  std::vector<double> coordinates;
  gmsh::model::mesh::getElementProperties(type, kind, dimension, order, count, coordinates, corners);
  if (corners != dimension + 1 && corners != 1 << dimension) {
    throw InputError("it has elements of the kind " + quote(kind) +
                     "; only triangles, quadrilaterals, tetrahedra and hexahedra can be used");
  }
  RawMesh::Block block;
  block.dimension = dimension;
  block.corners = corners;
  block.order = order;
  block.names = names_of(dimension, entity);
  block.reference_nodes.resize(count);
  for (int i = 0; i < count * dimension; ++i) {
    block.reference_nodes[i / dimension][i % dimension] = coordinates.at(i);
  }
  std::vector<std::size_t> tags;
  gmsh::model::mesh::getElementsByType(type, block.numbers, tags, entity);
  for (const std::size_t tag : tags) {
    block.nodes.push_back(index.at(tag));
  }
  return block;
}

RawMesh read_model() {
  RawMesh mesh;
  std::vector<std::size_t> tags;
  std::vector<double> coordinates;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
  NodeIndex index;
  for (std::size_t i = 0; i < tags.size(); ++i) {
    index[tags[i]] = i;
    mesh.points.push_back({coordinates[3 * i], coordinates[3 * i + 1], coordinates[3 * i + 2]});
  }
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities);
  for (const auto& [dimension, entity] : entities) {
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, dimension, entity);
    for (std::size_t i = 0; i < types.size() && dimension > 0; ++i) {
      mesh.blocks.push_back(read_block(entity, types[i], index));
    }
  }
  return mesh;
}

void throw_first_logged_error() {
  std::vector<std::string> log;
  gmsh::logger::get(log);
  const std::string marker = "Error: ";
  for (const std::string& line : log) {
    if (line.rfind(marker, 0) == 0) {
      throw InputError("Gmsh says: " + line.substr(marker.size()));
    }
  }
}

}  // namespace

RawMesh with_gmsh(const std::function<void()>& build) {
  return read_in_child_process([&] {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.NumThreads", 1);
    // Errors are read from the log: thrown from inside Gmsh's parallel loops they would abort.
    gmsh::option::setNumber("General.AbortOnError", 1);
    gmsh::logger::start();
    try {
      build();
    } catch (...) {
      throw_first_logged_error();
      throw;
    }
    throw_first_logged_error();
    return read_model();
  });
}

RawMesh triangulate_polygon(const std::vector<Point>& vertices, double size) {
  // Gmsh's tolerances are absolute, so it gets the polygon at unit size.
  double scale = 0;
  const Point& origin = vertices.front();
  for (const Point& vertex : vertices) {
    scale = std::max(scale, std::hypot(vertex[0] - origin[0], vertex[1] - origin[1]));
  }
  RawMesh mesh = with_gmsh([&] {
    namespace geo = gmsh::model::geo;
    const auto count = static_cast<int>(vertices.size());
    for (const Point& vertex : vertices) {
      geo::addPoint((vertex[0] - origin[0]) / scale, (vertex[1] - origin[1]) / scale, 0,
                    size > 0 ? size / scale : 1);
    }
    std::vector<int> sides;
    for (int i = 1; i <= count; ++i) {
      sides.push_back(geo::addLine(i, i % count + 1));
      if (size == 0) {
        geo::mesh::setTransfiniteCurve(i, 2);
      }
    }
    geo::addPlaneSurface({geo::addCurveLoop(sides)});
    geo::synchronize();
    gmsh::model::mesh::generate(2);
  });
  for (Point& point : mesh.points) {
    point = {origin[0] + scale * point[0], origin[1] + scale * point[1]};
  }
  return mesh;
}

std::optional<std::pair<std::size_t, std::size_t>> find_crossing(const std::vector<Point>& vertices) {
  using Planar = boost::geometry::model::d2::point_xy<double>;
  using Segment = boost::geometry::model::segment<Planar>;
  const std::size_t count = vertices.size();
  const auto at = [&](std::size_t i) { return Planar(vertices[i % count][0], vertices[i % count][1]); };
  const auto folds_back = [&](std::size_t i) {  // at vertex i + 1
    const Complex in(at(i + 1).x() - at(i).x(), at(i + 1).y() - at(i).y());
    const Complex out(at(i + 2).x() - at(i + 1).x(), at(i + 2).y() - at(i + 1).y());
    return in == 0.0 || std::abs(std::arg(out * std::conj(in))) > M_PI - 1e-10;
  };
  for (std::size_t i = 0; i < count; ++i) {
    if (folds_back(i)) {
      return std::pair(i + 1, (i + 1) % count + 1);
    }
    for (std::size_t j = i + 2; j < count - (i == 0 ? 1 : 0); ++j) {
      if (boost::geometry::intersects(Segment(at(i), at(i + 1)), Segment(at(j), at(j + 1)))) {
        return std::pair(i + 1, j + 1);
      }
    }
  }
  return std::nullopt;
}

}  // namespace steklov
