#include "steklov/geometry/grid_in_file.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>
#include <steklov/error.h>

#include "steklov/dimension.h"
#include "steklov/explanation.h"
#include "steklov/geometry/scratch_file.h"
#include "steklov/text.h"

namespace steklov {
namespace {

/// GridIn compares a VTK file's header letter by letter, although versions 2 to 4 have one layout.
std::string tidied_vtk(const std::string& content) {
  std::istringstream in(content);
  std::string tidy;
  for (std::string line; std::getline(in, line);) {
    tidy.append(trim(line)).push_back('\n');
  }
  const std::string header = "# vtk DataFile Version ";
  if (tidy.rfind(header, 0) == 0 && tidy[header.size()] >= '2' && tidy[header.size()] <= '4') {
    tidy.replace(0, tidy.find('\n'), header + "3.0");
  }
  return tidy;
}

template <int dim>
void read(const std::string& extension, const std::string& content, dealii::Triangulation<dim>& mesh) {
  dealii::GridIn<dim> reader;
  reader.attach_triangulation(mesh);
  std::istringstream in(content);
  if (extension == ".mphtxt") {
    reader.read_comsol_mphtxt(in);
  } else if (extension == ".inp" && trim(content).rfind('*', 0) == 0) {
    reader.read_abaqus(in);
  } else {
    const ScratchFile copy("mesh" + extension, extension == ".vtk" ? tidied_vtk(content) : content);
    const std::string format = extension == ".inp"   ? "ucd"
                               : extension == ".dat" ? "tecplot"
                                                     : extension.substr(1);
    reader.read(copy.path(), dealii::GridIn<dim>::parse_format(format));
  }
}

class BlockCollector {
 public:
  template <typename Object>
  void add(const Object& object, unsigned dimension, unsigned id) {
    RawMesh::Block& block = blocks_[{dimension, object->n_vertices(), id}];
    block.dimension = dimension;
    block.corners = object->n_vertices();
    block.names = {std::to_string(id)};
    block.reference_nodes.resize(block.corners);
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

template <int dim>
RawMesh to_raw(const dealii::Triangulation<dim>& mesh) {
  BlockCollector collector;
  for (const auto& cell : mesh.active_cell_iterators()) {
    if (!cell->reference_cell().is_simplex() && !cell->reference_cell().is_hyper_cube()) {
      throw InputError("it has prisms or pyramids; only tetrahedra or hexahedra can be used");
    }
    collector.add(cell, dim, cell->material_id());
  }
  for (const auto& face : mesh.active_face_iterators()) {
    if (face->at_boundary()) {
      collector.add(face, dim - 1, face->boundary_id());
    }
  }
  RawMesh raw{{}, collector.blocks()};
  for (const dealii::Point<dim>& vertex : mesh.get_vertices()) {
    raw.points.push_back(to_point(vertex));
  }
  return raw;
}

}  // namespace

std::vector<std::string> grid_in_extensions() {
  return {".inp", ".ucd", ".unv", ".vtk", ".vtu", ".xda", ".dbmesh", ".dat", ".mphtxt"};
}

RawMesh read_with_grid_in(const std::filesystem::path& file, unsigned dimension) {
  const std::string content = rim::read_text(file);
  return read_in_child_process([&] {
    dealii::deal_II_exceptions::disable_abort_on_exception();
    try {
      return with_dimension(dimension, [&](auto dim) {
        dealii::Triangulation<dim> mesh;
        read(lower_case(file.extension().string()), content, mesh);
        return to_raw(mesh);
      });
    } catch (const dealii::ExceptionBase& error) {
      throw InputError(
          text("it is truncated, damaged, or no mesh of ", dimension, " dimensions: ", explanation(error)));
    }
  });
}

}  // namespace steklov
