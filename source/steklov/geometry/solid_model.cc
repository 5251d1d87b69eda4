#include "steklov/geometry/solid_model.h"

#include "steklov/mesh_files/mesh_files.h"
#include "steklov/meshing/triangulation_of.h"

namespace steklov {

Mesh carve_script(const std::string& script, const MeshRequest& request, const Carving& carving) {
  ReadOptions options;
  options.dimension = 3;
  options.keeps_tetrahedra = request.keeps_simplices();
  options.few_cells = request.few_cells;
  options.carving = carving;
  try {
    const CheckedMesh checked(run_script("SetFactory(\"OpenCASCADE\");\n" + script, options), 3);
    Mesh mesh = triangulation_of(checked, options.keeps_tetrahedra);
    mesh.notes().summary = "Meshed: " + checked.summary();
    return mesh;
  } catch (const InputError& error) {
    throw ParameterError(carving.is_tank ? "Tank/Fill level" : "Geometry/Exterior", error.what());
  }
}

}  // namespace steklov
