#include "steklov/meshing/triangulation_of.h"

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold.h>

#include "steklov/base/dimension.h"
#include "steklov/mesh/cell_data.h"
#include "steklov/mesh/part_names.h"
#include "steklov/mesh/reserved_parts.h"
#include "steklov/meshing/subdivision.h"

namespace steklov {
namespace {

/// Makes new points follow one curved element. Neighbours' maps agree on their common faces.
template <int dim>
class ElementManifold : public dealii::ChartManifold<dim> {
 public:
  explicit ElementManifold(std::shared_ptr<const ElementMap> map) : map_(std::move(map)) {}

  std::unique_ptr<dealii::Manifold<dim>> clone() const override {
    return std::make_unique<ElementManifold>(map_);
  }
  dealii::Point<dim> pull_back(const dealii::Point<dim>& point) const override {
    const Eigen::Vector3d place = map_->pull_back(Eigen::Vector3d(to_point(point).data()));
    return from_point<dealii::Point<dim>>({place[0], place[1], place[2]});
  }
  dealii::Point<dim> push_forward(const dealii::Point<dim>& reference) const override {
    const Eigen::Vector3d place = map_->push_forward(Eigen::Vector3d(to_point(reference).data()));
    return from_point<dealii::Point<dim>>({place[0], place[1], place[2]});
  }

 private:
  std::shared_ptr<const ElementMap> map_;
};

template <int dim>
void create(const Subdivision& subcells, const CheckedMesh& checked, dealii::Triangulation<dim>& mesh) {
  std::vector<dealii::Point<dim>> points;
  points.reserve(subcells.points.size());
  for (const Point& point : subcells.points) {
    points.push_back(from_point<dealii::Point<dim>>(point));
  }
  std::vector<dealii::CellData<dim>> data(subcells.cells.size());
  for (std::size_t i = 0; i < data.size(); ++i) {
    set_vertices(data[i], subcells.cells[i].corners);
    data[i].material_id = checked.cells[subcells.cells[i].parent].label;
  }
  if (data[0].vertices.size() > dim + 1) {
    dealii::GridTools::consistently_order_cells(data);
  }
  mesh.create_triangulation(points, data, {});

  for (const auto& cell : mesh.active_cell_iterators()) {
    const std::size_t parent = subcells.cells[cell->index()].parent;
    if (subcells.maps[parent]) {
      mesh.set_manifold(parent, ElementManifold<dim>(subcells.maps[parent]));
      cell->set_all_manifold_ids(parent);
    }
  }
}

template <int dim>
void label_sides(const Subdivision& subcells, const CheckedMesh& checked, Mesh& mesh) {
  for (const auto& face : mesh.triangulation<dim>().active_face_iterators()) {
    if (!face->at_boundary() && checked.inner_side_labels.empty()) {
      continue;
    }
    std::vector<unsigned> corners;
    for (const unsigned v : face->vertex_indices()) {
      corners.push_back(face->vertex_index(v));
    }
    const PointSet facet = subcells.parent_facet(corners);
    if (face->at_boundary()) {
      const auto found = checked.side_labels.find(facet);
      face->set_boundary_id(found != checked.side_labels.end() ? found->second
                                                               : checked.inner_side_labels.at(facet));
    } else if (const auto found = checked.inner_side_labels.find(facet);
               found != checked.inner_side_labels.end()) {
      mesh.inner_sides().push_back({std::move(corners), found->second});
    }
  }
}

/// The inner sides of these parts. An unknown name is left to the boundary conditions, which refuse it.
Slits sides_named(const CheckedMesh& checked, const std::vector<std::string>& names) {
  PartNames known;
  std::set<unsigned> all;
  for (const auto& [word, labels] : checked.boundary_parts) {
    for (const unsigned label : labels) {
      known.add(word, label);
      all.insert(label);
    }
  }
  std::set<unsigned> wanted;
  for (const std::string& name : names) {
    wanted.merge(known.ids_of(name, all));
  }
  Slits sides;
  for (const auto& [corners, label] : checked.inner_side_labels) {
    if (wanted.count(label) > 0) {
      sides.insert(corners);
    }
  }
  return sides;
}

}  // namespace

void fill_triangulation(const CheckedMesh& checked, bool keeps_simplices, Mesh& mesh, const Slits& slits) {
  Subdivision subcells(checked, keeps_simplices, slits);
  mesh.curved_cells() = std::move(subcells.curved);
  with_dimension(checked.dimension, [&](auto dim) {
    create<dim>(subcells, checked, mesh.triangulation<dim>());
    label_sides<dim>(subcells, checked, mesh);
  });
}

Mesh triangulation_of(const CheckedMesh& checked, bool keeps_simplices, std::vector<std::string> slits) {
  if (checked.raw.has_sheets) {
    slits.push_back(sheet_name);
  }
  Mesh mesh(checked.dimension);
  fill_triangulation(checked, keeps_simplices, mesh, sides_named(checked, slits));
  const auto name_all = [&](const LabelsByName& names, void (Mesh::*name)(const std::string&, unsigned)) {
    for (const auto& [word, labels] : names) {
      for (const unsigned label : labels) {
        (mesh.*name)(word, label);
      }
    }
  };
  name_all(checked.materials, &Mesh::name_material);
  name_all(checked.boundary_parts, &Mesh::name_boundary);
  mesh.notes().warnings = checked.warnings;
  mesh.notes().distance_from_model = checked.raw.distance_from_model;
  if (const RawMesh& raw = checked.raw; raw.far_radius > 0) {
    relabel_boundary(
        [&](const std::vector<Point>& corners) {
          // The obstacles keep within a fraction of the radius.
          const double distance =
              (Eigen::Vector3d(corners[0].data()) - Eigen::Vector3d(raw.far_centre.data())).norm();
          return distance > raw.far_radius * (1 + 1 / far_over_body_radius) / 2 ? std::optional(far_part)
                                                                                : std::nullopt;
        },
        mesh);
  }
  return mesh;
}

}  // namespace steklov
