#include "reader/cad/mesher.h"

#include <gmsh.h>
#include <steklov/error.h>

#include "reader/cad/bodies.h"
#include "reader/cad/cad.h"
#include "reader/cad/projection.h"
#include "reader/gmsh/gmsh_model.h"
#include "reader/surfaces/surface.h"
#include "steklov/base/text.h"
#include "steklov/mesh/elements/elements.h"
#include "steklov/mesh_files/exchange.h"

namespace steklov {
namespace {

/// The relative precision of the lengths along a curve. Gmsh's default of nine digits takes most of its time.
constexpr double loose_sizes = 1e-4;
/// The seconds for which Gmsh may make no progress. A small model takes a tenth of a second in all.
constexpr double patience = 30;
/// Degree 8 follows an eighth of a circle to ten digits.
constexpr double cells_to_a_turn = 8;
/// The least cell size over the model's diameter. It keeps a tiny fillet from filling the mesh.
constexpr double least_size = 1.0 / 200;

std::string cannot_mesh(const std::string& place, const std::string& cause) {
  return text("we could not mesh the model", place, " (", cause,
              "). Try another Relative mesh size, or let its CAD program heal it, or mesh it there");
}

std::string place_of(const std::pair<int, int>& entity) {
  return (entity.first == 2 ? " at its " : " in its ") + describe_entity(entity);
}

/// OpenCASCADE can lose a surface of revolution in this way, and Gmsh then crashes or never ends.
void refuse_surfaces_without_extent() {
  for (const int surface : curved_entities(2)) {
    std::vector<double> low;
    std::vector<double> high;
    gmsh::model::getParametrizationBounds(2, surface, low, high);
    if (high.at(0) - low.at(0) < 1e-12 || high.at(1) - low.at(1) < 1e-12) {
      throw InputError(cannot_mesh(place_of({2, surface}), "as it is read, the surface has no extent"));
    }
  }
}

/// The first surface or volume that has no elements, and its place. Empty if there is none.
std::string unmeshed_part() {
  for (const int dimension : {2, 3}) {
    for (const auto& entity : model_entities(dimension)) {
      std::vector<int> types;
      gmsh::model::mesh::getElementTypes(types, dimension, entity.second);
      if (types.empty()) {
        return place_of(entity);
      }
    }
  }
  return "";
}

/// Gmsh's triangles. Each has the number of its surface.
Surface meshed_surface() {
  std::vector<std::size_t> nodes;
  std::vector<double> coordinates;
  std::vector<double> unused;
  gmsh::model::mesh::getNodes(nodes, coordinates, unused, -1, -1, false, false);
  Surface surface;
  std::unordered_map<std::size_t, unsigned> place;
  for (const std::size_t node : nodes) {
    place[node] = surface.points.size();
    surface.points.emplace_back(&coordinates[3 * surface.points.size()]);
  }
  for (const auto& entity : model_entities(2)) {
    constexpr int triangle = 2;
    std::vector<std::size_t> numbers;
    std::vector<std::size_t> corners;
    gmsh::model::mesh::getElementsByType(triangle, numbers, corners, entity.second);
    for (std::size_t i = 0; i < corners.size(); i += 3) {
      surface.triangles.push_back({{place.at(corners[i]), place.at(corners[i + 1]), place.at(corners[i + 2])},
                                   static_cast<std::size_t>(entity.second),
                                   0});
    }
  }
  return surface;
}

}  // namespace

double model_diameter() {
  return model_box().diagonal().norm();
}

void require_affordable_size(double relative_size) {
  constexpr double harmless = 0.05;  // it gives a cube 7,000 cells, and a volume may take seconds to find
  if (relative_size >= harmless) {
    return;
  }
  const int dimension = gmsh::model::getDimension();
  gmsh::vectorpair bodies;
  gmsh::model::occ::getEntities(bodies, dimension);
  // Other kernels tell no volume, and seldom have much less than their box.
  double measure = bodies.empty() ? model_box().volume() / 2 : 0;
  for (const auto& body : bodies) {
    double own = 0;
    gmsh::model::occ::getMass(body.first, body.second, own);
    measure += std::abs(own);
  }
  const double cells_in_unit_cube = dimension == 3 ? 4.6 : 2.3;  // at Gmsh's size 1
  require_memory_for_mesh_size(
      cells_in_unit_cube * measure / std::pow(relative_size * model_diameter(), dimension), dimension);
}

void ask_for_few_cells(double relative_size) {
  require_affordable_size(relative_size);
  gmsh::option::setNumber("Mesh.MeshSizeMax", relative_size * model_diameter());
  gmsh::option::setNumber("Mesh.MeshSizeMin", std::min(relative_size, least_size) * model_diameter());
  gmsh::option::setNumber("Mesh.MeshSizeFactor", 1);
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", cells_to_a_turn);
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  gmsh::option::setNumber("Mesh.LcIntegrationPrecision", loose_sizes);
}

Mesher::Mesher()
    : watchdog_(patience, [](const Point& last) {
        refuse_at_once(cannot_mesh(" near " + describe(last, 3), "Gmsh has stalled"));
      }) {
  // Newer versions of Gmsh pass the size that they would take.
  gmsh::model::mesh::setSizeCallback(
      [this](int /*dimension*/, int /*entity*/, double x, double y, double z, auto... usual) {
        watchdog_.note_progress({x, y, z});
        return std::min({size_at({x, y, z}), usual...});
      });
}

Mesher::~Mesher() {
  gmsh::model::mesh::removeSizeCallback();
}

void Mesher::add_spot(const RealMatrix& corners, double share) {
  const Eigen::RowVector3d centre = corners.colwise().mean();
  const double radius = (corners.rowwise() - centre).rowwise().norm().maxCoeff();
  constexpr double size_over_radius = 1.5;  // as Gmsh's triangles and tetrahedra have it
  spots_.push_back({centre, radius, share * size_over_radius * radius});
}

double Mesher::size_at(const Eigen::Vector3d& point) const {
  double size = 1e22;  // Gmsh takes this for no limit
  for (const Spot& spot : spots_) {
    size = std::min(size, spot.size + std::max(0.0, (point - spot.centre).norm() - spot.radius));
  }
  return size;
}

bool Mesher::refine_thin_walls() {
  // Inner edges can be bent around a bulge of up to this share of the wall.
  constexpr double deepest = 0.4;
  const Surface surface = meshed_surface();
  std::vector<Eigen::AlignedBox3d> boxes;
  for (const Surface::Triangle& triangle : surface.triangles) {
    boxes.push_back(surface.box_of(triangle));
  }
  std::map<std::size_t, Projection> curved;
  for (const int entity : curved_entities(2)) {
    curved.try_emplace(entity, 2, entity);
  }
  const std::size_t before = spots_.size();
  for (const Surface::Triangle& own : surface.triangles) {
    if (curved.count(own.number) == 0) {
      continue;
    }
    const RealMatrix corners =
        RealMatrix::NullaryExpr(3, 3, [&](Index i, Index d) { return surface.corner(own, i)[d]; });
    const Eigen::Vector3d centre = corners.colwise().mean();
    const Eigen::Vector3d foot =
        curved.at(own.number)(centre.transpose(), surface.box_of(own).diagonal().norm()).row(0);
    const Eigen::Vector3d probe = (foot - centre) / deepest;
    const auto ray = Eigen::AlignedBox3d(centre - probe).extend(centre + probe);
    double wall = 1;
    for (std::size_t t = 0; t < boxes.size() && probe.allFinite(); ++t) {
      const Surface::Triangle& other = surface.triangles[t];
      constexpr double facing = 0.7;  // the cosine between the two sides of a wall
      if (ray.intersects(boxes[t]) &&
          std::find_first_of(own.corners.begin(), own.corners.end(), other.corners.begin(),
                             other.corners.end()) == own.corners.end() &&
          std::abs(surface.normal(other).normalized().dot(probe.normalized())) > facing) {
        wall = std::min(wall, std::abs(surface.piercing(other, centre, probe).value_or(1)));
      }
    }
    if (wall < 1) {  // the bulge goes with the square of the size; the flat triangles understate the wall
      add_spot(corners, std::clamp(std::sqrt(wall + deepest), 0.6, 0.85));
    }
  }
  return spots_.size() > before;
}

void Mesher::mesh_surfaces() {
  constexpr int most_tries = 6;
  constexpr std::size_t most_spots = 5000;  // Gmsh asks all of them for each size
  for (int tries = 1;; ++tries) {
    gmsh::model::mesh::clear();
    gmsh::model::mesh::generate(2);
    if (tries == most_tries || spots_.size() > most_spots || !first_gmsh_error().empty() ||
        !refine_thin_walls()) {
      return;
    }
  }
}

RawMesh Mesher::generate() {
  refuse_surfaces_without_extent();
  constexpr double most_to_a_turn = 40;
  for (;;) {
    try {
      return with_gmsh([&] {
        const Watchdog::Watch watch(watchdog_);
        mesh_surfaces();
        if (first_gmsh_error().empty()) {
          gmsh::model::mesh::generate(3);
        }
        if (!unmeshed_part().empty()) {
          throw InputError("Gmsh left it empty");
        }
      });
    } catch (const InputError& error) {
      const double to_a_turn = gmsh_option("Mesh.MeshSizeFromCurvature");
      if (to_a_turn > most_to_a_turn || curved_entities(1).empty()) {
        throw InputError(cannot_mesh(unmeshed_part(), error.what()));
      }
      gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", std::max(1.5 * to_a_turn, 12.0));
      gmsh::option::setNumber("Mesh.MeshSizeMin",
                              std::max(gmsh_option("Mesh.MeshSizeMin") / 1.5, model_diameter() / 2000));
    }
  }
}

bool Mesher::refine_at(const std::vector<RealMatrix>& simplices, double excess) {
  // A script may not ask for cells that follow the curvature, and without those no tip is resolved.
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature",
                          std::max(gmsh_option("Mesh.MeshSizeFromCurvature"), cells_to_a_turn));
  if (gmsh_option("Mesh.MeshSizeMin") == 0) {
    gmsh::option::setNumber("Mesh.MeshSizeMin", least_size * model_diameter());
  }
  gmsh::option::setNumber("Mesh.LcIntegrationPrecision", loose_sizes);
  const double least = gmsh_option("Mesh.MeshSizeMin");
  const std::size_t before = spots_.size();
  bool has_tip = false;
  for (const RealMatrix& corners : simplices) {
    add_spot(corners, 0.67);
    if (has_fine_tips_ && spots_.back().size < 0.1 * least_size * model_diameter()) {
      spots_.pop_back();  // a tip looks the same at every size
    } else {
      has_tip = has_tip || spots_.back().size < 1.5 * least;
    }
  }
  // Cells of the least size lie at a tip, whose error goes with the square of that size.
  if (has_tip && !has_fine_tips_) {
    // Gmsh's frontal method takes minutes at a fine tip, and below this size so does its Delaunay method.
    constexpr int delaunay = 5;
    const double finest = 1e-4 * model_diameter();
    const double size = std::max(least / std::max(2 * std::sqrt(excess), 2.0), std::min(least, finest));
    gmsh::option::setNumber("Mesh.Algorithm", delaunay);
    gmsh::option::setNumber("Mesh.MeshSizeMin", size);
    has_fine_tips_ = size <= finest;
  }
  return spots_.size() > before;
}

}  // namespace steklov
