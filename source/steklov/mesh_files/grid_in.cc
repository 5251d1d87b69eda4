#include "steklov/mesh_files/grid_in.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include "steklov/base/dimension.h"
#include "steklov/base/explanation.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/foreign_formats.h"
#include "steklov/mesh_files/scratch_file.h"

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

/// Whether a Tecplot file has a variable z.
bool names_z(const std::string& content) {
  std::string header = lower_case(content.substr(0, lower_case(content).find("zone")));
  std::replace_if(
      header.begin(), header.end(), [](char c) { return c == '"' || c == ',' || c == '\n'; }, ' ');
  return header.find(" z ", std::min(header.find("variables"), header.size())) != std::string::npos;
}

template <typename Object>
void add_object(const Object& object, unsigned dimension, unsigned id, RawMesh& raw) {
  std::vector<unsigned> corners;
  for (const unsigned v : object->vertex_indices()) {
    // deal.II numbers a quadrilateral's corners row by row.
    corners.push_back(object->vertex_index(object->n_vertices() > dimension + 1 && v % 4 >= 2 ? v ^ 1U : v));
  }
  raw.add_element(dimension, corners, id, object->index() + 1);
}

template <int dim, int spacedim>
RawMesh read_as(const std::string& extension, const std::string& content) {
  dealii::Triangulation<dim, spacedim> mesh;
  read(extension, content, mesh);
  RawMesh raw;
  for (const auto& cell : mesh.active_cell_iterators()) {
    add_object(cell, dim, cell->material_id(), raw);
  }
  for (const auto& face : mesh.active_face_iterators()) {
    if (face->at_boundary()) {
      add_object(face, dim - 1, face->boundary_id(), raw);
    }
  }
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
