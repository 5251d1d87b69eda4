// STEP models, which OpenCASCADE reads and Gmsh meshes.
#include <gmsh.h>
#include <steklov/error.h>

#include <algorithm>
#include <cmath>

#include "reader/cad/bodies.h"
#include "reader/cad/cad.h"
#include "reader/cad/carving.h"
#include "reader/cad/mesher.h"
#include "reader/cad/solid_model.h"
#include "reader/formats/readers.h"
#include "reader/formats/step_contents.h"
#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scratch_file.h"

namespace steklov {
namespace {

/// OpenCASCADE converts lengths to one of these. Any other unit is reached from the nearest.
struct TargetUnit {
  explicit TargetUnit(double metres) {
    const std::array<std::pair<const char*, double>, 10> known{{{"UIN", 2.54e-8},
                                                                {"UM", 1e-6},
                                                                {"MIL", 2.54e-5},
                                                                {"MM", 1e-3},
                                                                {"CM", 1e-2},
                                                                {"INCH", 0.0254},
                                                                {"FT", 0.3048},
                                                                {"M", 1},
                                                                {"KM", 1e3},
                                                                {"MI", 1609.344}}};
    const auto distance = [&](const auto& unit) { return std::abs(std::log(unit.second / metres)); };
    const auto& nearest = *std::min_element(
        known.begin(), known.end(), [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
    const bool is_known = distance(nearest) < 1e-12;
    name = nearest.first;
    to_own = is_known ? 1 : nearest.second / metres;
    own_name = is_known ? lower_case(name) : text("units of ", metres, " m");
  }

  std::string name;
  double to_own;
  std::string own_name;
};

void import_shapes(const std::filesystem::path& file, const TargetUnit& unit) {
  gmsh::option::setString("Geometry.OCCTargetUnit", unit.name);
  gmsh::vectorpair shapes;
  gmsh::model::occ::importShapes(file, shapes, false);
  gmsh::model::occ::synchronize();
  // Curves and points that bound nothing only served to construct the rest.
  for (const int dimension : {1, 0}) {
    gmsh::model::occ::remove(model_entities(dimension));
    gmsh::model::occ::synchronize();
  }
  if (gmsh::model::getDimension() == 2 &&
      model_entities(2).size() > 1) {  // faces that touch get common edges
    gmsh::model::occ::removeAllDuplicates();
    gmsh::model::occ::synchronize();
  }
}

/// OpenCASCADE hands over the faces of a body that it cannot close.
void refuse_open_bodies(const StepContents& contents) {
  const gmsh::vectorpair loose = free_sheets();
  if (!loose.empty() && contents.has_solids && (!contents.open_bodies.empty() || !contents.has_sheets)) {
    throw InputError(text(contents.open_bodies.empty() ? "a body" : "the body " + contents.open_bodies[0],
                          " is not closed, so its ", describe_entity(loose[0]),
                          ", bounds no solid; let its CAD program heal it"));
  }
}

void set_sizes(const ReadOptions& options) {
  require_affordable_size(options.relative_mesh_size);
  const double diameter = model_diameter();
  constexpr double padding = 1e-6;  // OpenCASCADE widens a box by 1e-7 on each side
  const bool is_flat = model_box().diagonal()[2] < padding + 1e-3 * diameter;
  if (gmsh::model::getDimension() == 2 && (options.dimension == 3 || !is_flat)) {
    throw InputError(text("the STEP file has no solid, only surfaces",
                          is_flat ? "; for a plane domain leave Dimension at 2"
                                  : ", and those lie in no plane of constant z; export the body as a solid"));
  }
  const double size = options.relative_mesh_size * diameter;
  gmsh::option::setNumber("Mesh.MeshSizeMax", size);
  const gmsh::vectorpair corners = model_entities(0);
  gmsh::model::mesh::setSize(corners, size);
  // Twelve elements to a full turn follow a circle to about 1e-5 at order 3, and to 1e-9 at order 5.
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 12);
  gmsh::option::setNumber("Mesh.MeshSizeFactor", options.size_factor);
  if (gmsh::model::getDimension() == 3) {  // the curvature alone would refine a tip without end
    gmsh::option::setNumber("Mesh.MeshSizeMin", std::min(size, diameter / 200));
  }
}

RawMesh mesh_shapes(const ReadOptions& options, double scale) {
  if (gmsh::model::getDimension() == 3 || options.carving.widening > 0) {
    const CarvedModel model = carve_model(options, scale);
    set_sizes(options);
    if (options.keeps_tetrahedra) {
      ask_for_few_cells(options.relative_mesh_size);
    }
    RawMesh mesh = mesh_solid_model(options);
    model.add_notes_to(mesh);
    return mesh;
  }
  set_sizes(options);
  RawMesh mesh = with_gmsh([&] {
    gmsh::option::setNumber("Mesh.ElementOrder", 5);
    gmsh::model::mesh::generate(std::max(gmsh::model::getDimension(), 0));
    if (options.follows_model) {
      straighten_plane_elements();
    }
  });
  add_model_edges(mesh);
  return mesh;
}

}  // namespace

RawMesh read_step(const std::filesystem::path& file, const ReadOptions& options) {
  const std::string content = rim::read_text(file);
  const StepContents contents(content);
  if (!contents.has_faces) {
    throw InputError(text("the STEP file has no solid and no surface",
                          contents.has_tessellation ? ", only a tessellation; export the exact geometry"
                                                    : ", at most curves and points"));
  }
  if (!contents.tessellated_bodies.empty()) {
    throw InputError("the body " + contents.tessellated_bodies[0] +
                     " is only a tessellation; export its exact geometry, or all bodies as STL");
  }
  constexpr double millimetre = 1e-3;  // OpenCASCADE's choice for a file that assigns no unit
  const double metres = contents.units.empty() ? millimetre : contents.units.front();
  const TargetUnit unit(metres);
  with_gmsh([&] { import_shapes(scratch_file("model.step", content), unit); });
  refuse_open_bodies(contents);
  // Some files state the worst error of their surfaces as their accuracy, and that may be as large as a
  // feature.
  ReadOptions widened = options;
  widened.gap =
      std::max(options.gap, std::min(contents.accuracy / metres, 1e-5 * unit.to_own * model_diameter()));
  RawMesh mesh = mesh_shapes(widened, unit.to_own);
  scale_lengths(unit.to_own, mesh);
  mesh.metres = contents.units.empty() ? 0 : metres;
  mesh.remark = contents.units.empty() ? "lengths in no stated unit" : "lengths in " + unit.own_name;
  if (contents.units.size() > 1) {
    mesh.warnings.push_back("its parts differ in their units of length; all are converted to " +
                            unit.own_name);
  }
  return mesh;
}

}  // namespace steklov
