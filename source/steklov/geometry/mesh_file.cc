#include <steklov/geometry/geometry.h>

#include "steklov/mesh/readers/readers.h"
#include "steklov/mesh/triangulation_of.h"
#include "steklov/text.h"

namespace steklov {
namespace {

class MeshFile : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add(
        "File name", file_,
        "A mesh, a STEP model, or a Gmsh script, which is run: " + join(mesh_file_extensions()) + ".");
    section.add_custom(
        "Group array", "",
        "Of a VTK or XDMF file: the cell array that numbers the materials and boundary parts. Empty: "
        "one with a usual name, or the only one of whole numbers.",
        [this](const std::string& name) { options_.group_array = name; });
    section.add("Relative mesh size", options_.relative_mesh_size,
                "Of a STEP model's largest cells, as a fraction of its diameter.", 1e-3, 1);
  }

  Mesh create(const MeshRequest& request) const override {
    if (file_.empty()) {
      throw ParameterError("Geometry/Model", "set Geometry/Mesh file/File name");
    }
    try {
      ReadOptions options = options_;
      options.dimension = request.dimension;
      const CheckedMesh checked(read_mesh_file(file_, options), request.dimension);
      Mesh mesh = triangulation_of(checked, request.triangles);
      mesh.notes().summary = "Read " + quote(file_.filename().string()) + ": " + checked.summary();
      for (std::string& warning : mesh.notes().warnings) {
        warning.insert(0, file_.string() + ": ");
      }
      return mesh;
    } catch (const InputError& error) {
      const std::string cause = error.what();
      throw ParameterError("Geometry/Mesh file/File name",
                           cause.rfind(file_.string(), 0) == 0 ? cause : file_.string() + ": " + cause);
    }
  }

 private:
  ReadOptions options_;
  std::filesystem::path file_;
};

const Registration<Geometry, MeshFile> registration("mesh file",
                                                    "your own mesh, in two or three dimensions.");

}  // namespace
}  // namespace steklov
