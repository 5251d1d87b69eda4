#include "steklov/geometry/gmsh_file.h"
#include "steklov/geometry/grid_in_file.h"
#include "steklov/geometry/mesh_from_raw.h"
#include "steklov/text.h"

namespace steklov {
namespace {

class MeshFile : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add("File name", file_,
                "A Gmsh mesh (.msh), a Gmsh script (.geo), which is run, or a format of deal.II's GridIn (" +
                    join(grid_in_extensions()) + ").");
  }

  Mesh create(const MeshRequest& request) const override {
    if (file_.empty()) {
      throw ParameterError("Geometry/Model", "set Geometry/Mesh file/File name");
    }
    try {
      return mesh_from_raw(read(request.dimension), request);
    } catch (const InputError& error) {
      const std::string cause = error.what();
      throw ParameterError("Geometry/Mesh file/File name",
                           cause.rfind(file_.string(), 0) == 0 ? cause : file_.string() + ": " + cause);
    }
  }

 private:
  RawMesh read(unsigned dimension) const {
    const std::string extension = lower_case(file_.extension().string());
    const std::vector<std::string> others = grid_in_extensions();
    if (std::count(others.begin(), others.end(), extension) > 0) {
      return read_with_grid_in(file_, dimension);
    }
    if (extension == ".geo") {
      return read_geo(file_);
    }
    if (extension.rfind(".msh", 0) != 0) {
      throw InputError("the extension must be one of: .msh, .geo, " + join(others));
    }
    return read_msh(file_);
  }

  std::filesystem::path file_;
};

const Registration<Geometry, MeshFile> registration("mesh file",
                                                    "your own mesh, in two or three dimensions.");

}  // namespace
}  // namespace steklov
