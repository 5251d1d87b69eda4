#include "steklov/geometry/mesh_from_raw.h"

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold.h>

#include "rim/memory.h"
#include "steklov/dimension.h"
#include "steklov/geometry/subdivision.h"
#include "steklov/text.h"

namespace steklov {
namespace {

template <int dim>
dealii::Point<dim> to_deal_ii(const double* coordinates) {
  dealii::Point<dim> point;
  for (int d = 0; d < dim; ++d) {
    point[d] = coordinates[d];
  }
  return point;
}

/// Makes new points follow one curved element. Neighbours' maps agree on their common faces.
template <int dim>
class ElementManifold : public dealii::ChartManifold<dim> {
 public:
  explicit ElementManifold(std::shared_ptr<const ElementMap> map) : map_(std::move(map)) {}

  std::unique_ptr<dealii::Manifold<dim>> clone() const override {
    return std::make_unique<ElementManifold>(map_);
  }
  dealii::Point<dim> pull_back(const dealii::Point<dim>& point) const override {
    return to_deal_ii<dim>(map_->pull_back(Eigen::Vector3d(to_point(point).data())).data());
  }
  dealii::Point<dim> push_forward(const dealii::Point<dim>& reference) const override {
    return to_deal_ii<dim>(map_->push_forward(Eigen::Vector3d(to_point(reference).data())).data());
  }

 private:
  std::shared_ptr<const ElementMap> map_;
};

void check_raw(const RawMesh& raw, unsigned dimension) {
  unsigned highest = 0;
  double count = 0;
  for (const RawMesh::Block& block : raw.blocks) {
    highest = std::max(highest, block.numbers.empty() ? 0 : block.dimension);
    count += static_cast<double>(block.numbers.size());
  }
  if (highest < 2) {
    throw InputError(
        "it has no surface or volume elements; if it has physical groups, put the domain in one too");
  }
  if (highest != dimension) {
    throw InputError(text("the mesh has ", highest, " dimensions, but Dimension is ", dimension));
  }
  const double bytes = count * (dimension == 2 ? 2500 : 8000);
  if (bytes > rim::usable_memory()) {
    throw InputError(text(count, " elements need about ", rim::format_bytes(bytes), " of memory"));
  }
}

void check_points(const std::vector<Point>& points, unsigned dimension) {
  double extent = 0;
  for (const Point& point : points) {
    extent = std::max(extent, std::abs(point[0] - points[0][0]) + std::abs(point[1] - points[0][1]));
  }
  for (const Point& point : points) {
    if (dimension == 2 && std::abs(point[2] - points[0][2]) > 1e-10 * extent) {
      throw InputError("a mesh of two dimensions must lie in a plane of constant z, but this one reaches " +
                       describe(point, 3));
    }
  }
}

template <int dim>
void create(const Subdivision& pieces, const Elements& cells, const Elements& facets,
            dealii::Triangulation<dim>& mesh) {
  std::vector<dealii::Point<dim>> points;
  points.reserve(pieces.points.size());
  for (const Point& point : pieces.points) {
    points.push_back(to_deal_ii<dim>(point.data()));
  }
  std::vector<dealii::CellData<dim>> data(pieces.cells.size());
  for (std::size_t i = 0; i < data.size(); ++i) {
    data[i].vertices = pieces.cells[i].corners;
    data[i].material_id = cells.list[pieces.cells[i].parent].label;
  }
  if (data[0].vertices.size() > 3) {
    dealii::GridTools::consistently_order_cells(data);
  }
  mesh.create_triangulation(points, data, {});

  for (const auto& cell : mesh.active_cell_iterators()) {
    const std::size_t parent = pieces.cells[cell->index()].parent;
    if (pieces.maps[parent]) {
      mesh.set_manifold(parent, ElementManifold<dim>(pieces.maps[parent]));
      cell->set_all_manifold_ids(parent);
    }
  }
  for (const auto& face : mesh.active_face_iterators()) {
    if (face->at_boundary()) {
      std::vector<unsigned> corners;
      for (const unsigned v : face->vertex_indices()) {
        corners.push_back(face->vertex_index(v));
      }
      const auto place = facets.places.find(pieces.parent_facet(corners));
      face->set_boundary_id(place == facets.places.end() ? 0 : facets.list[place->second].label);
    }
  }
}

}  // namespace

Mesh mesh_from_raw(const RawMesh& raw, const MeshRequest& request) {
  check_raw(raw, request.dimension);
  check_points(raw.points, request.dimension);
  const Elements cells(raw, request.dimension);
  const Elements facets(raw, request.dimension - 1);
  const Subdivision pieces(raw, cells, request.triangles);
  Mesh mesh(request.dimension);
  with_dimension(request.dimension,
                 [&](auto dim) { create<dim>(pieces, cells, facets, mesh.triangulation<dim>()); });

  // What the file leaves without a name is called 0, so that no label of ours passes for one of its numbers.
  const auto name_all = [&](const Elements& elements, void (Mesh::*name)(const std::string&, unsigned)) {
    (mesh.*name)("0", 0);
    for (unsigned label = 0; label < elements.names.size(); ++label) {
      for (const std::string& word : elements.names[label]) {
        (mesh.*name)(word, label);
      }
    }
  };
  name_all(cells, &Mesh::name_material);
  name_all(facets, &Mesh::name_boundary);
  return mesh;
}

}  // namespace steklov
