#include "steklov/driver/embedded_setup.h"

#include "steklov/base/processes.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/mesh_tables.h"
#include "steklov/meshing/triangulation_of.h"

namespace steklov {
namespace {

/// A mesh from the caller, which is checked like one from a file.
class GivenMesh : public Geometry {
 public:
  explicit GivenMesh(const std::string& tables) : raw_(parse_mesh_tables(tables)) {}

  bool is_imported() const override { return true; }

  Mesh create(const MeshRequest& request) const override {
    try {
      const CheckedMesh checked(raw_, request.dimension);
      Mesh mesh = triangulation_of(checked, request.keeps_simplices(), request.slits);
      mesh.notes().summary = checked.summary();
      return mesh;
    } catch (const InputError& error) {
      throw InputError(std::string("the mesh: ") + error.what());
    }
  }

 private:
  RawMesh raw_;
};

}  // namespace

Setup setup_for(const EmbeddedRun::Request& request) {
  if (Communicator::world().size() > 1) {
    throw InputError("under mpirun use the program; the module runs in one process");
  }
  std::vector<Assignment> assignments =
      request.file ? read_assignments(*request.file) : std::vector<Assignment>();
  for (const auto& [key, value] : request.settings) {
    if (key.find('=') != std::string::npos) {
      throw InputError(quote(key) + " is no key");
    }
    assignments.push_back(parse_override(text(key, "=", value)));
    assignments.back().origin = "settings[" + quote(key) + "]";
  }
  return Setup(std::move(assignments),
               {std::make_shared<std::ostream>(nullptr),
                request.mesh_tables ? std::make_shared<GivenMesh>(*request.mesh_tables) : nullptr,
                request.index, /*wants_all_digits=*/true});
}

Progress progress_of(const EmbeddedRun::Request& request) {
  return request.progress ? request.progress : [](const std::string& /*line*/) {};
}

}  // namespace steklov
