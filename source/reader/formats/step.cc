// STEP models, which OpenCASCADE reads and Gmsh meshes.
#include <gmsh.h>
#include <steklov/error.h>

#include <algorithm>
#include <cmath>

#include "reader/cad/cad.h"
#include "reader/cad/carving.h"
#include "reader/cad/mesher.h"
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
  gmsh::model::occ::importShapes(file, shapes);
  if (shapes.size() > 1) {  // bodies that touch get common sides
    gmsh::model::occ::removeAllDuplicates();
  }
  gmsh::model::occ::synchronize();
}

void set_sizes(const ReadOptions& options) {
  Point low{};
  Point high{};
  gmsh::model::getBoundingBox(-1, -1, low[0], low[1], low[2], high[0], high[1], high[2]);
  const double diameter = model_diameter();
  constexpr double padding = 1e-6;  // OpenCASCADE widens a box by 1e-7 on each side
  const bool is_flat = high[2] - low[2] < padding + 1e-3 * diameter;
  if (gmsh::model::getDimension() == 2 && (options.dimension == 3 || !is_flat)) {
    throw InputError(text("the STEP file has no solid, only surfaces",
                          is_flat ? "; for a plane domain leave Dimension at 2"
                                  : ", and those lie in no plane of constant z; export the body as a solid"));
  }
  const double size = options.relative_mesh_size * diameter;
  gmsh::option::setNumber("Mesh.MeshSizeMax", size);
  gmsh::vectorpair corners;
  gmsh::model::getEntities(corners, 0);
  gmsh::model::mesh::setSize(corners, size);
  // Twelve elements to a full turn follow a circle to about 1e-5 at order 3, and to 1e-9 at order 5.
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 12);
  gmsh::option::setNumber("Mesh.MeshSizeFactor", options.size_factor);
  if (gmsh::model::getDimension() == 3) {  // the curvature alone would refine a tip without end
    gmsh::option::setNumber("Mesh.MeshSizeMin", std::min(size, diameter / 200));
  }
}

RawMesh mesh_shapes(const ReadOptions& options, double scale) {
  if (gmsh::model::getDimension() == 3) {
    return mesh_carved_model(options, scale, [&] {
      set_sizes(options);
      if (options.keeps_tetrahedra) {
        ask_for_few_cells(options.relative_mesh_size);
      }
    });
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
  constexpr double millimetre = 1e-3;  // OpenCASCADE's choice for a file that assigns no unit
  const TargetUnit unit(contents.units.empty() ? millimetre : contents.units.front());
  with_gmsh([&] { import_shapes(scratch_file("model.step", content), unit); });
  RawMesh mesh = mesh_shapes(options, unit.to_own);
  scale_lengths(unit.to_own, mesh);
  mesh.remark = contents.units.empty() ? "lengths in no stated unit" : "lengths in " + unit.own_name;
  if (contents.units.size() > 1) {
    mesh.warnings.push_back("its parts differ in their units of length; all are converted to " +
                            unit.own_name);
  }
  if (contents.has_sheets && gmsh::model::getDimension() == 3) {
    mesh.warnings.emplace_back("beside its solids it has surfaces that bound none, and those are left out");
  }
  return mesh;
}

}  // namespace steklov
