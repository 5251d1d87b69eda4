#include <steklov/geometry/geometry.h>

#include "steklov/base/length_units.h"
#include "steklov/base/text.h"
#include "steklov/geometry/scripted.h"
#include "steklov/geometry/solid_model.h"
#include "steklov/input/parameter_store.h"
#include "steklov/mesh_files/mesh_files.h"
#include "steklov/meshing/plane/drawn_mesh.h"
#include "steklov/meshing/plane/model_arcs.h"
#include "steklov/meshing/triangulation_of.h"

namespace steklov {
namespace {

/// The unit in metres, or 0 for `automatic`.
double parse_unit(const std::string& word) {
  for (const auto& [name, metres] : length_units) {
    if (lower_case(word) == name) {
      return metres;
    }
  }
  if (lower_case(word) != "automatic") {
    throw InputError(quote(word) + " is none of: automatic, m, cm, mm, in");
  }
  return 0;
}

class MeshFile : public SolidModel, public Scripted {
 public:
  void declare(const Section& section) override {
    section.add("File name", file_,
                "A mesh, a STEP model, a closed surface, or a Gmsh script, which is run: " +
                    join(mesh_file_extensions()) + ".");
    section.add_custom(
        "Group array", "",
        "The cell array of a VTK or XDMF file that numbers the materials and boundary parts. Empty: "
        "one with a usual name, or the only one of whole numbers. XDMF may have one for the cells and one "
        "for the sides: `cells, facets`.",
        [this](const std::string& name) { options_.group_array = name; });
    section.add("Relative mesh size", options_.relative_mesh_size,
                "The size of the largest cells, as a fraction of the diameter. It holds for a STEP model and "
                "a closed surface, and for a solid script in a run with a tolerance.",
                1e-3, 1);
    section.add_custom(
        "Unit", "automatic",
        "The file's unit of length: m, cm, mm or in. `automatic` is a STEP file's own, and otherwise m. "
        "It scales nothing, but a tank's gravity, density and labels follow it.",
        [this](const std::string& word) { metres_ = parse_unit(word); });
    section.add_custom(
        "Gap", "automatic",
        "Bodies of a CAD model, and open rims of a surface, are joined if they are nearer "
        "than this. `automatic` is the model's own accuracy, or a millionth of its diameter.",
        [this](const std::string& word) { options_.gap = parse_size_or_automatic(word).value_or(0); });
  }

  bool take_constant(const std::string& name, double value) override {
    if (!script_reads(file_, name)) {
      return false;
    }
    options_.constants[name] = options_.meshed_constants[name] = value;
    return true;
  }

  void mesh_as_with(const std::string& name, double value) override {
    if (options_.constants.count(name) > 0) {
      options_.meshed_constants[name] = value;
    }
  }

  bool is_imported() const override { return true; }

  Mesh create(const MeshRequest& request) const override { return carved(request, {}); }

  Mesh carved(const MeshRequest& request, const Carving& carving) const override {
    if (file_.empty()) {
      throw ParameterError("Geometry/Model", "set Geometry/Mesh file/File name");
    }
    try {
      Mesh mesh = read(request, carving);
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
  Mesh read(const MeshRequest& request, const Carving& carving) const {
    ReadOptions options = options_;
    options.carving = carving;
    options.dimension = request.dimension;
    options.keeps_tetrahedra = request.dimension == 3 && request.keeps_simplices();
    options.few_cells = request.few_cells;
    options.names_baffles = request.names_baffles;
    // A model's curves may tangle the cells of a coarse mesh. Finer ones are tried, and at last the mesh as
    // it is.
    int attempts = 5;
    constexpr std::size_t many_cells = 20000;
    double longest_edge = 0;
    for (int attempt = 0;; ++attempt) {
      options.follows_model = attempt < attempts;
      options.size_factor = options.follows_model ? std::exp2(-attempt) : 1;
      const CheckedMesh checked(read_mesh_file(file_, options), request.dimension);
      const bool keeps_triangles =
          request.takes_triangles && request.dimension == 2 && !holds_shape(file_) &&
          std::all_of(checked.cells.begin(), checked.cells.end(),
                      [](const RawElement& cell) { return cell.block->is_simplex(); });
      Mesh mesh = triangulation_of(checked, request.keeps_simplices() || keeps_triangles, request.slits);
      mesh.notes().summary = "Read " + quote(file_.filename().string()) + ": " + checked.summary();
      mesh.notes().fingerprint = checked.raw.fingerprint;
      mesh.notes().metres = metres_ > 0 ? metres_ : checked.raw.metres;
      if (checked.raw.is_axisymmetric) {
        mesh.revolve();
        mesh.notes().summary += "; the elements are axisymmetric, so the domain is revolved";
      }
      if (!options.follows_model) {
        mesh.notes().distance_from_model = longest_edge / 8;
        mesh.notes().warnings.emplace_back(
            "the mesh is too coarse to follow the model's curves, and keeps its own shape");
        return mesh;
      }
      const std::optional<std::vector<Arc>> arcs = model_arcs(checked.raw);
      if (arcs && (arcs->empty() || follow_arcs(*arcs, mesh))) {
        return mesh;
      }
      if (mesh.n_cells() > many_cells) {
        attempts = attempt + 1;
      }
      for (const RawMesh::ModelEdge& edge : checked.raw.model_edges) {
        longest_edge =
            std::max(longest_edge, std::hypot(edge.end[0] - edge.start[0], edge.end[1] - edge.start[1]));
      }
    }
  }

  ReadOptions options_;
  std::filesystem::path file_;
  double metres_ = 0;
};

const Registration<Geometry, MeshFile> mesh_file_plugin("mesh file",
                                                        "your own mesh, in two or three dimensions.");

}  // namespace
}  // namespace steklov
