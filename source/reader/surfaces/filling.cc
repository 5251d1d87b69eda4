#include "reader/surfaces/filling.h"

#include <steklov/error.h>

#include "reader/surfaces/flat_faces.h"
#include "steklov/base/text.h"
#include "steklov/mesh/elements/elements.h"

namespace steklov {
namespace {

Eigen::Matrix3d edges_at_first_corner(const Tetrahedra& mesh, const Tetrahedra::Cell& cell) {
  Eigen::Matrix3d edges;
  for (Index i = 0; i < 3; ++i) {
    edges.col(i) = mesh.surface.points[cell.corners[i + 1]] - mesh.surface.points[cell.corners[0]];
  }
  return edges;
}

bool has_degenerate_cell(const Tetrahedra& mesh) {
  return std::any_of(mesh.cells.begin(), mesh.cells.end(), [&](const Tetrahedra::Cell& cell) {
    const Eigen::Matrix3d edges = edges_at_first_corner(mesh, cell);
    constexpr double flat = 1e-9;  // the checks of a mesh refuse a tenth of this
    return !(std::abs(edges.determinant()) > flat * std::pow(edges.colwise().norm().maxCoeff(), 3));
  });
}

/// Whether nearly all triangles are fit to be the faces of cells, as those of a scan are.
bool has_round_triangles(const Surface& surface) {
  const auto slender = std::count_if(
      surface.triangles.begin(), surface.triangles.end(), [&](const Surface::Triangle& triangle) {
        double longest = 0;
        for (std::size_t i = 0; i < 3; ++i) {
          longest = std::max(longest,
                             (surface.corner(triangle, i + 1) - surface.corner(triangle, i)).squaredNorm());
        }
        constexpr double ratio = 6;  // of the longest side to the height over it
        return longest > ratio * 2 * surface.normal(triangle).norm();
      });
  return 20 * static_cast<std::size_t>(slender) < surface.triangles.size();
}

/// Takes the best cells that are affordable. Good shapes can cost any number of points, as along a narrow
/// strip.
Tetrahedra best_tetrahedra(const Polyhedron& polyhedron) {
  struct Attempt {
    /// After `q` stands the bound on a cell's circumradius over its shortest edge. `M` keeps the edges inside
    /// flat faces, and `Y` all triangles.
    const char* switches;
    std::optional<std::size_t> most_new_points;
  };
  const std::size_t count = polyhedron.surface.triangles.size();
  // A point makes about four cells. Ten thousand cells can afford degree 5, and thirty thousand degree 3.
  constexpr std::size_t few_points = 2500;
  const std::size_t many_points = 3 * few_points + count;
  std::vector<Attempt> attempts{
      {"q5", many_points}, {"q5M", many_points}, {"q20", many_points}, {"", {}}, {"M", {}}, {"Y", {}}};
  if (count < few_points) {
    attempts.insert(attempts.begin(), {"q2", few_points});
  }
  if (count > 4 * few_points && has_round_triangles(polyhedron.surface)) {
    attempts.insert(attempts.begin(), {"Yq2", many_points});
  }
  const double seconds = 4 + 3e-4 * static_cast<double>(count);  // ten times what it usually takes
  for (const auto& [switches, most] : attempts) {
    const std::optional<Tetrahedra> mesh =
        run_tetgen(polyhedron, most ? text(switches, 'S', *most) : switches, seconds);
    // A closed surface has half as many points as triangles. TetGen may remove some after it has reached the
    // limit.
    if (mesh && (!most || mesh->surface.points.size() < count / 2 + *most * 9 / 10) &&
        !has_degenerate_cell(*mesh)) {
      return *mesh;
    }
  }
  throw InputError(
      "the surface is closed, but we could not fill it with tetrahedra. Try another Relative mesh size, or "
      "give the CAD model");
}

/// Each region is asked at the centre of its largest cell.
std::map<long, unsigned> materials_of_regions(const Tetrahedra& mesh, const MaterialAt& material_at) {
  std::map<long, std::pair<double, Eigen::Vector3d>> largest;
  for (const Tetrahedra::Cell& cell : mesh.cells) {
    const Eigen::Matrix3d edges = edges_at_first_corner(mesh, cell);
    auto& [volume, centre] = largest[cell.region];
    if (std::abs(edges.determinant()) >= volume) {
      volume = std::abs(edges.determinant());
      centre = mesh.surface.points[cell.corners[0]] + edges.rowwise().sum() / 4;
    }
  }
  std::map<long, unsigned> materials;
  for (const auto& [region, cell] : largest) {
    materials[region] = material_at(cell.second);
  }
  return materials;
}

RawMesh raw_mesh_of(const Tetrahedra& mesh, const MaterialAt& material_at) {
  RawMesh raw;
  raw.is_generated = true;
  for (const Eigen::Vector3d& point : mesh.surface.points) {
    raw.points.push_back({point[0], point[1], point[2]});
    raw.point_numbers.push_back(static_cast<long>(raw.points.size()));
  }
  ByPointSet<unsigned> labels;
  for (const Surface::Triangle& face : mesh.surface.triangles) {
    labels[point_set({face.corners.begin(), face.corners.end()})] = face.label;
  }
  const std::map<long, unsigned> materials = materials_of_regions(mesh, material_at);
  std::size_t count = 0;
  for (const Tetrahedra::Cell& cell : mesh.cells) {
    if (materials.at(cell.region) == 0) {
      continue;
    }
    const std::vector<unsigned> corners(cell.corners.begin(), cell.corners.end());
    raw.add_element(3, corners, materials.at(cell.region), ++count);
    for (std::size_t opposite = 0; opposite < 4; ++opposite) {
      std::vector<unsigned> face = corners;
      face.erase(face.begin() + static_cast<long>(opposite));
      if (const auto label = labels.find(point_set(face)); label != labels.end()) {
        raw.add_element(2, face, label->second, count);
      }
    }
  }
  for (RawMesh::Block& block : raw.blocks) {
    if (block.dimension == 2) {
      block.groups = mesh.surface.groups[std::stoul(block.groups.begin()->word)];
    }
  }
  return raw;
}

}  // namespace

RawMesh fill_with_tetrahedra(Surface surface, double size, double rounding,
                             const std::vector<Eigen::Vector3d>& samples, const MaterialAt& material_at) {
  // Halving makes edges of about 0.7 times the size, and four cells stand on each triangle.
  require_memory_for_mesh_size(4 * 4.6 * surface.area() / (size * size), 3);
  split_long_edges(size, rounding, surface);
  Polyhedron polyhedron;
  polyhedron.flat_faces = flat_faces(rounding, surface);
  polyhedron.lid = Edges(surface).open();
  std::copy_if(samples.begin(), samples.end(), std::back_inserter(polyhedron.holes),
               [&](const Eigen::Vector3d& sample) { return material_at(sample) == 0; });
  polyhedron.surface = std::move(surface);
  return raw_mesh_of(best_tetrahedra(polyhedron), material_at);
}

}  // namespace steklov
