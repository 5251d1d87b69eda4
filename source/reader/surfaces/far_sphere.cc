#include "reader/surfaces/far_sphere.h"

#include "reader/surfaces/edges.h"
#include "steklov/mesh/elements/elements.h"
#include "steklov/mesh/simplex/pulling.h"

namespace steklov {
namespace {

/// No file can give this name, since it has a line end.
const std::string outer_group = "\nouter";

/// An icosahedron with each face cut in four, and all corners on the unit sphere.
Surface geodesic_sphere() {
  const double golden = (1 + std::sqrt(5.0)) / 2;
  Surface sphere;
  for (unsigned i = 0; i < 12; ++i) {
    Eigen::Vector3d& point = sphere.points.emplace_back(Eigen::Vector3d::Zero());
    point[i / 4] = i % 2 == 0 ? 1 : -1;
    point[(i / 4 + 1) % 3] = i / 2 % 2 == 0 ? golden : -golden;
  }
  std::map<Edge, long> middles;
  for (unsigned a = 0; a < 12; ++a) {
    for (unsigned b = a + 1; b < 12; ++b) {
      if (sphere.points[a].dot(sphere.points[b]) > 0) {  // they are neighbours
        middles[{a, b}] = static_cast<long>(sphere.points.size());
        sphere.points.emplace_back((sphere.points[a] + sphere.points[b]).eval());
      }
    }
  }
  for (const auto& [edge, ab] : middles) {
    const auto [a, b] = edge;
    for (unsigned c = b + 1; c < 12; ++c) {
      if (middles.count({a, c}) > 0 && middles.count({b, c}) > 0) {
        const long ac = middles.at({a, c});
        const long bc = middles.at({b, c});
        for (const std::vector<long>& face :
             {std::vector<long>{a, ab, ac}, {b, ab, bc}, {c, ac, bc}, {ab, ac, bc}}) {
          sphere.add_face(face);
        }
      }
    }
  }
  for (Eigen::Vector3d& point : sphere.points) {
    point.normalize();
  }
  return sphere;
}

}  // namespace

void add_outer_polyhedron(const Sphere& far, Surface& surface) {
  // The layer is then five times as thick as its faces bulge, and the obstacle still has room.
  constexpr double share_of_radius = 0.78;
  const Surface sphere = geodesic_sphere();
  const auto first = static_cast<long>(surface.points.size());
  for (const Eigen::Vector3d& point : sphere.points) {
    surface.points.emplace_back(Eigen::Vector3d(far.centre.data()) + share_of_radius * far.radius * point);
  }
  surface.start_groups({outer_group});
  for (const Surface::Triangle& triangle : sphere.triangles) {
    surface.add_face({first + triangle.corners[0], first + triangle.corners[1], first + triangle.corners[2]});
  }
}

void extend_to(const Sphere& far, RawMesh& mesh) {
  const Eigen::RowVector3d centre(far.centre.data());
  const auto onto_sphere = [&](const RealMatrix& points) -> RealMatrix {
    return (far.radius * (points.rowwise() - centre).rowwise().normalized()).rowwise() + centre;
  };
  RawMesh::Block& outer =
      *std::find_if(mesh.blocks.begin(), mesh.blocks.end(),
                    [](const RawMesh::Block& block) { return block.groups.count({outer_group}) > 0; });
  RawMesh::Block prisms{ElementKind::straight(3, 6), {GroupName::numbered(1)}, {}, outer.numbers};
  std::map<unsigned, unsigned> above;
  constexpr unsigned highest_degree = 8;
  mesh.bulges.degree = highest_degree;
  for (std::size_t i = 0; i < outer.numbers.size(); ++i) {
    const std::vector<unsigned> base = RawElement{&outer, i}.corners();
    prisms.nodes.insert(prisms.nodes.end(), base.begin(), base.end());
    Bulges::Corners top;
    for (const unsigned corner : base) {
      if (above.try_emplace(corner, mesh.points.size()).second) {
        const RealMatrix point = onto_sphere(Eigen::RowVector3d(mesh.points[corner].data()));
        mesh.points.push_back({point(0), point(1), point(2)});
        mesh.point_numbers.push_back(static_cast<long>(mesh.points.size()));
      }
      prisms.nodes.push_back(above[corner]);
      top.push_back(mesh.point_numbers[above[corner]]);
    }
    for (const std::vector<unsigned>& places : Bulges::parts_of(top)) {
      const RealMatrix corners = RealMatrix::NullaryExpr(
          static_cast<Index>(places.size()), 3,
          [&](Index row, Index d) { return mesh.points[above[base[places[row]]]][d]; });
      mesh.bulges.bend(Bulges::at_places(top, places), corners, onto_sphere);
    }
  }
  outer = std::move(prisms);
  cut_mixed_cells(mesh);
  mesh.far_centre = far.centre;
  mesh.far_radius = far.radius;
}

}  // namespace steklov
