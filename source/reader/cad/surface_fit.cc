#include "reader/cad/surface_fit.h"

#include <gmsh.h>

#include <Eigen/Geometry>

#include "reader/cad/cad.h"
#include "reader/gmsh/gmsh_model.h"
#include "steklov/mesh/simplex/pulling.h"

namespace steklov {
namespace {

using Corners = Bulges::Corners;

/// An entity's lines or triangles, with quadrilaterals cut as the cells will be.
std::vector<Corners> simplices_of(int dimension, int entity) {
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> elements;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, elements, nodes, dimension, entity);
  std::vector<Corners> simplices;
  for (std::size_t block = 0; block < types.size(); ++block) {
    const ElementKind kind = gmsh_element_kind(types[block]);
    for (auto first = nodes[block].begin(); first != nodes[block].end(); first += kind.corners) {
      const Corners corners(first, first + kind.corners);
      for (const std::vector<unsigned>& subcell : pulled_simplices(kind, corners)) {
        Corners own = Bulges::at_places(corners, subcell);
        std::sort(own.begin(), own.end());
        if (std::adjacent_find(own.begin(), own.end()) == own.end()) {  // a pole is a curve of no length
          simplices.push_back(std::move(own));
        }
      }
    }
  }
  return simplices;
}

/// A point whose projection fails stays where it is.
RealMatrix projected(Projection& projection, const RealMatrix& points, double max_distance) {
  const RealMatrix feet = projection(points, max_distance);
  return feet.array().isNaN().select(points, feet);
}

Eigen::Vector3d normal_of(const RealMatrix& corners) {
  return Eigen::Vector3d(corners.row(1) - corners.row(0))
      .cross(Eigen::Vector3d(corners.row(2) - corners.row(0)));
}

double area_of(const RealMatrix& corners) {
  return normal_of(corners).norm() / 2;
}

double size_of(const RealMatrix& corners) {
  return (corners.colwise().maxCoeff() - corners.colwise().minCoeff()).norm();
}

}  // namespace

SurfaceFit::SurfaceFit(const RawMesh& mesh) {
  for (std::size_t i = 0; i < mesh.points.size(); ++i) {
    point_of_[mesh.point_numbers[i]] = mesh.points[i];
  }
  for (const int dimension : {1, 2}) {  // a curve has the first claim to an edge
    const std::vector<int> curved = curved_entities(dimension);
    for (const Entity& entity : model_entities(dimension)) {
      const bool is_curved = std::count(curved.begin(), curved.end(), entity.second) > 0;
      for (const Corners& simplex : simplices_of(dimension, entity.second)) {
        area_ += dimension == 2 ? area_of(places_of(simplex)) : 0;
        const Eigen::Vector3d none = Eigen::Vector3d::Zero();
        const Eigen::Vector3d of_plane =
            dimension == 2 && !is_curved ? normal_of(places_of(simplex)).normalized() : none;
        for (const std::vector<unsigned>& places : Bulges::parts_of(simplex)) {
          const Corners part = Bulges::at_places(simplex, places);
          held_.insert({{{part.front()}, none}, {{part.back()}, none}});
          if (held_.emplace(part, part.size() == 2 ? of_plane : none).second && is_curved) {
            (part.size() == 2 ? edges_ : faces_)[entity].push_back(part);
            projections_.try_emplace(entity, entity.first, entity.second);
          }
        }
      }
    }
  }
}

RealMatrix SurfaceFit::places_of(const Corners& corners) const {
  RealMatrix places(corners.size(), 3);
  for (Index i = 0; i < places.rows(); ++i) {
    places.row(i) = Eigen::RowVector3d(point_of_.at(corners[i]).data());
  }
  return places;
}

unsigned SurfaceFit::affordable_degree() const {
  // A face has p²/2 nodes of its own, and a large mesh cannot afford high degrees for its fields either.
  double count = 1;
  for (const auto& entry : faces_) {
    count += static_cast<double>(entry.second.size());
  }
  constexpr double few_faces = 1500;
  return static_cast<unsigned>(std::clamp(8 * std::sqrt(few_faces / count), 4.0, 8.0));
}

Eigen::Matrix3d SurfaceFit::freedom(const Corners& part) const {
  const auto found = held_.find(part);
  if (found == held_.end()) {
    return Eigen::Matrix3d::Identity();
  }
  const Eigen::Vector3d& normal = found->second;
  return normal.squaredNorm() * Eigen::Matrix3d::Identity() - normal * normal.transpose();
}

Bulges SurfaceFit::bulges(unsigned degree) {
  Bulges all{degree, {}};
  const Barycentric along = Simplex{1, degree}.inner_nodes();
  for (const auto& [entity, edges] : edges_) {
    Projection& projection = projections_.at(entity);
    for (const Corners& edge : edges) {
      // From a parabola the nodes land more evenly than from the chord.
      const RealMatrix ends = places_of(edge);
      const RealMatrix middle = ends.colwise().mean();
      const RealMatrix arch =
          4 * along.rowwise().prod() * (projected(projection, middle, size_of(ends)) - middle);
      all.bend(edge, ends, [&](const RealMatrix& chord) {
        return projected(projection, chord + arch, size_of(ends) / 2);
      });
    }
  }
  for (const auto& [entity, faces] : faces_) {
    Projection& projection = projections_.at(entity);
    for (const Corners& face : faces) {
      const RealMatrix corners = places_of(face);
      all.bend(face, corners,
               [&](const RealMatrix& nodes) { return projected(projection, nodes, size_of(corners) / 2); });
    }
  }
  return all;
}

void SurfaceFit::follow(const RawMesh& moved) {
  for (std::size_t i = 0; i < moved.points.size(); ++i) {
    point_of_[moved.point_numbers[i]] = moved.points[i];
  }
  for (auto& [entity, projection] : projections_) {
    projection = Projection(entity.first, entity.second);
  }
}

Misfit SurfaceFit::misfit(const Bulges& bulges) {
  // The samples lie between the nodes of every degree, and one near each corner, where a tip may be.
  const Barycentric samples{{0.71, 0.19, 0.1}, {0.08, 0.65, 0.27}, {0.23, 0.16, 0.61}};
  const RealMatrix at_samples = Simplex{2, bulges.degree}.lagrange(samples);
  Misfit result;
  for (const auto& [entity, faces] : faces_) {
    double volume = 0;
    double area = 0;
    for (const Corners& face : faces) {
      const RealMatrix corners = places_of(face);
      const double size = size_of(corners);
      RealMatrix points = samples * corners;
      if (const RealMatrix displacement = bulges.displacement(face); displacement.size() > 0) {
        points += at_samples * displacement;
      }
      const Eigen::ArrayXd gaps = (projections_.at(entity)(points, size) - points).rowwise().norm();
      double gap = gaps.isNaN().select(size / 10, gaps).mean();
      if (gap > 1e-3 * size) {
        // Such a face has the wrong area, by the share gap / size, and at a tip it may be folded, which no
        // gap shows. That does as much as the whole solid's curvature, 1 / √area, would with a larger gap. An
        // eigenfunction's square may be ten times its mean there.
        const bool is_at_tip = size < std::sqrt(area_) / 20;
        gap = std::max(gap, 3 * std::sqrt(area_) * std::max(gap / size, is_at_tip ? 0.1 : 0));
        result.unresolved.push_back(corners);
      }
      area += area_of(corners);
      volume += area_of(corners) * gap;
    }
    constexpr double tiny_share = 0.02;  // eigenfunctions seldom gather on a smaller part of the boundary
    result.distance = std::max(result.distance, volume / std::max(area, tiny_share * area_));
  }
  return result;
}

}  // namespace steklov
