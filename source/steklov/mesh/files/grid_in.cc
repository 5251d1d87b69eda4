#include "steklov/mesh/files/grid_in.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include "steklov/base/dimension.h"
#include "steklov/base/explanation.h"
#include "steklov/base/text.h"
#include "steklov/mesh/files/foreign_formats.h"
#include "steklov/mesh/files/scratch_file.h"

namespace steklov {
namespace {

template <int dim, int spacedim>
void read(const std::string& extension, const std::string& content,
          dealii::Triangulation<dim, spacedim>& mesh) {
  dealii::GridIn<dim, spacedim> reader;
  reader.attach_triangulation(mesh);
  reader.read(
      scratch_file("mesh" + extension, content).string(),
      dealii::GridIn<dim, spacedim>::parse_format(extension == ".dat" ? "tecplot" : extension.substr(1)));
}

/// Of a Tecplot file.
bool names_z(const std::string& content) {
  std::string header = lower_case(content.substr(0, lower_case(content).find("zone")));
  std::replace_if(
      header.begin(), header.end(), [](char c) { return c == '"' || c == ',' || c == '\n'; }, ' ');
  return header.find(" z ", std::min(header.find("variables"), header.size())) != std::string::npos;
}

class BlockCollector {
 public:
  template <typename Object>
  void add(const Object& object, unsigned dimension, unsigned id) {
    RawMesh::Block& block = blocks_[{dimension, object->n_vertices(), id}];
    if (block.numbers.empty()) {
      block = {ElementKind::straight(dimension, object->n_vertices()), {GroupName::numbered(id)}, {}, {}};
    }
    block.numbers.push_back(object->index() + 1);
    for (const unsigned v : object->vertex_indices()) {
      // deal.II numbers a quadrilateral's corners row by row.
      block.nodes.push_back(object->vertex_index(!block.is_simplex() && v % 4 >= 2 ? v ^ 1U : v));
    }
  }

  std::vector<RawMesh::Block> blocks() const {
    std::vector<RawMesh::Block> list;
    list.reserve(blocks_.size());
    for (const auto& entry : blocks_) {
      list.push_back(entry.second);
    }
    return list;
  }

 private:
  std::map<std::array<unsigned, 3>, RawMesh::Block> blocks_;
};

template <int dim, int spacedim>
RawMesh read_as(const std::string& extension, const std::string& content) {
  dealii::Triangulation<dim, spacedim> mesh;
  read(extension, content, mesh);
  BlockCollector collector;
  for (const auto& cell : mesh.active_cell_iterators()) {
    collector.add(cell, dim, cell->material_id());
  }
  for (const auto& face : mesh.active_face_iterators()) {
    if (face->at_boundary()) {
      collector.add(face, dim - 1, face->boundary_id());
    }
  }
  RawMesh raw;
  raw.blocks = collector.blocks();
  for (const dealii::Point<spacedim>& vertex : mesh.get_vertices()) {
    raw.points.push_back(to_point(vertex));
    raw.point_numbers.push_back(static_cast<long>(raw.points.size()));
  }
  return raw;
}

}  // namespace

RawMesh read_with_grid_in(const ReaderRequest& request) {
  const unsigned dimension = request.options.dimension;
  const std::string content = rim::read_text(request.file);
  const std::string& extension = request.extension;
  return naming_foreign_formats(request.file, [&] {
    dealii::deal_II_exceptions::disable_abort_on_exception();
    try {
      if (dimension == 3) {
        return read_as<3, 3>(extension, content);
      }
      // GridIn drops z from a plane mesh. It can keep it for the checks only in an XDA file.
      RawMesh mesh =
          extension == ".xda" ? read_as<2, 3>(extension, content) : read_as<2, 2>(extension, content);
      if (extension == ".dat" && names_z(content)) {
        mesh.warnings.emplace_back(
            "its variable z is not read; the mesh is taken to lie in a plane of constant z");
      }
      return mesh;
    } catch (const dealii::ExceptionBase& error) {
      throw InputError(
          text("deal.II does not read it as a mesh of ", dimension, " dimensions: ", explanation(error)));
    }
  });
}

}  // namespace steklov
