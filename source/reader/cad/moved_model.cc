#include "reader/cad/moved_model.h"

#include <steklov/error.h>

#include "reader/cad/bodies.h"
#include "reader/cad/mesher.h"
#include "reader/cad/surface_fit.h"

namespace steklov {
namespace {

/// The nearest points of the entity.
RealMatrix feet_on(const std::pair<int, int>& entity, const RealMatrix& points) {
  if (entity.first > 0) {
    return Projection(entity.first, entity.second)(points, model_diameter() / 10);
  }
  std::vector<double> corner;
  gmsh::model::getValue(0, entity.second, {}, corner);
  return Eigen::RowVector3d(corner.data()).replicate(points.rows(), 1);
}

void add_bulges(double factor, const Bulges& terms, Bulges& sum) {
  for (const auto& [part, bulge] : terms.parts) {
    std::vector<double>& own = sum.parts[part];
    own.resize(bulge.size());
    for (std::size_t i = 0; i < own.size(); ++i) {
      own[i] += factor * bulge[i];
    }
  }
}

}  // namespace

void move_with_model(const std::function<void()>& rebuild, RawMesh& mesh) {
  struct Nodes {
    std::vector<std::size_t> numbers;
    RealMatrix places;
  };
  const auto refuse_unless = [](bool is_alike) {
    if (!is_alike) {
      throw InputError("the least change of it changes how the model is divided");
    }
  };
  const gmsh::vectorpair entities = model_entities(-1);
  std::map<std::pair<int, int>, Nodes> on_entities;
  for (const auto& entity : entities) {
    std::vector<std::size_t> numbers;
    std::vector<double> places;
    std::vector<double> unused;
    gmsh::model::mesh::getNodes(numbers, places, unused, entity.first, entity.second, false, false);
    if (entity.first < 3 && !numbers.empty()) {
      on_entities[entity] = {
          numbers, RealMatrix::Map(places.data(), 3, static_cast<Index>(numbers.size())).transpose()};
    }
  }
  // The bulges change by the difference of two fits, so those that were repaired stay so.
  std::optional<SurfaceFit> fit;
  if (mesh.bulges.degree > 1) {
    add_bulges(-1, fit.emplace(mesh).bulges(mesh.bulges.degree), mesh.bulges);
  }
  rebuild();
  refuse_unless(model_entities(-1) == entities);
  std::unordered_map<long, std::size_t> place_of;
  for (std::size_t i = 0; i < mesh.points.size(); ++i) {
    place_of[mesh.point_numbers[i]] = i;
  }
  for (const auto& [entity, nodes] : on_entities) {
    const RealMatrix feet = feet_on(entity, nodes.places);
    refuse_unless(feet.allFinite());
    for (Index i = 0; i < feet.rows(); ++i) {
      mesh.points[place_of.at(static_cast<long>(nodes.numbers[i]))] = {feet(i, 0), feet(i, 1), feet(i, 2)};
    }
  }
  if (fit) {
    fit->follow(mesh);
    add_bulges(1, fit->bulges(mesh.bulges.degree), mesh.bulges);
  }
}

}  // namespace steklov
