// What Gmsh reads for us: its formats 3 and 4, its scripts, and STEP models.
#include <gmsh.h>
#include <steklov/error.h>

#include <algorithm>
#include <optional>

#include "steklov/base/text.h"
#include "steklov/mesh/gmsh/gmsh_model.h"
#include "steklov/mesh/gmsh/scratch_file.h"
#include "steklov/mesh/readers/cad.h"
#include "steklov/mesh/readers/readers.h"
#include "steklov/mesh/readers/scanner.h"

namespace steklov {
namespace {

/// A copy of an ASCII file without blanks around its lines. On the way it checks what Gmsh would take in
/// silence or report with no line.
std::string checked_copy(const std::string& content) {
  std::string copy;
  std::string section;
  std::size_t rows = 0;
  Scanner in(content);
  while (!in.at_end()) {
    const std::string_view line = in.line();
    const bool has_numbers = section == "Nodes" || section == "Elements";
    if (line[0] == '$' && section.empty()) {
      section = line.substr(1);
      rows = 0;
    } else if (line == "$End" + section) {
      section.clear();
    } else if (has_numbers && !in.at_end() &&
               line.find_first_not_of("0123456789+-.eE ") != std::string::npos) {
      in.fail(quote(line) + " is not a row of finite numbers" +
              (line.find(',') != std::string::npos ? "; write a decimal point, not a comma" : ""));
    } else if (has_numbers && rows++ == 0) {
      const std::vector<std::string> words = split(single_spaced(line), ' ');
      const long claimed = rim::parse_integer(words[words.size() < 2 ? 0 : 1]).value_or(-1);
      if (claimed < 0 || static_cast<std::size_t>(claimed) > content.size() / 4) {
        in.fail(text("$", section, " claims more entries than a file of ", content.size(),
                     " bytes can hold: the file is truncated, or the count is wrong"));
      }
    }
    copy.append(line).push_back('\n');
  }
  if (!section.empty()) {
    in.fail("the file is truncated: it ends inside $" + section);
  }
  return copy;
}

double gmsh_option(const std::string& name) {
  double value = 0;
  gmsh::option::getNumber(name, value);
  return value;
}

bool has_physical_groups(int dimension) {
  gmsh::vectorpair groups;
  gmsh::model::getPhysicalGroups(groups, dimension);
  return !groups.empty();
}

/// meshio lists only the entities that own a node, and Gmsh stops at an element of any other. Makes those
/// entities, one for each such stop, and returns them.
gmsh::vectorpair open_with_unlisted_entities(const std::string& file) {
  gmsh::vectorpair unlisted;
  for (;;) {
    for (const auto& [dimension, entity] : unlisted) {
      gmsh::model::addDiscreteEntity(dimension, entity);
    }
    gmsh::merge(file);
    std::pair<int, int> missing;
    std::istringstream error(first_gmsh_error());
    std::array<std::string, 4> words;
    error >> words[0] >> words[1] >> missing.second >> words[2] >> words[3] >> missing.first;
    if (!error || words != std::array<std::string, 4>{"Unknown", "entity", "of", "dimension"} ||
        std::count(unlisted.begin(), unlisted.end(), missing) > 0) {
      return unlisted;
    }
    unlisted.push_back(missing);
    gmsh::logger::stop();
    gmsh::clear();
    gmsh::logger::start();
  }
}

/// Does what Gmsh does when it saves a mesh: it scales it and, unless it saves all, leaves out what is in no
/// physical group. A dimension that has no groups keeps its elements, for the sake of their entities'
/// numbers.
void save_as_gmsh_would(RawMesh& mesh) {
  const double factor = gmsh_option("Mesh.ScalingFactor");
  const auto scale = [factor](Point& point) {
    point = {factor * point[0], factor * point[1], factor * point[2]};
  };
  std::for_each(mesh.points.begin(), mesh.points.end(), scale);
  for (RawMesh::ModelEdge& edge : mesh.model_edges) {
    scale(edge.start);
    scale(edge.end);
    std::for_each(edge.samples.begin(), edge.samples.end(), scale);
  }
  mesh.distance_from_model *= std::abs(factor);
  if (gmsh_option("Mesh.SaveAll") == 0) {
    mesh.blocks.erase(std::remove_if(mesh.blocks.begin(), mesh.blocks.end(),
                                     [](const RawMesh::Block& block) { return block.groups.empty(); }),
                      mesh.blocks.end());
  }
}

/// OpenCASCADE converts lengths to millimetres unless it is told the unit to keep.
std::string step_unit(std::string content) {
  content = lower_case(content);
  content.erase(std::remove_if(content.begin(), content.end(), [](char c) { return c == ' ' || c == '\n'; }),
                content.end());
  for (const auto& [mark, unit] : {std::pair("conversion_based_unit('inch'", "INCH"),
                                   {"conversion_based_unit('foot'", "FT"},
                                   {"si_unit(.milli.,.metre.)", "MM"},
                                   {"si_unit(.centi.,.metre.)", "CM"},
                                   {"si_unit(.micro.,.metre.)", "UM"},
                                   {"si_unit(.kilo.,.metre.)", "KM"},
                                   {"si_unit($,.metre.)", "M"}}) {
    if (content.find(mark) != std::string::npos) {
      return unit;
    }
  }
  return "MM";
}

}  // namespace

RawMesh read_new_msh(const std::string& content, bool is_binary) {
  // A copy also leaves behind any FILE.opt, a script that Gmsh would run unasked.
  const ScratchFile copy("mesh.msh", is_binary ? content : checked_copy(content));
  constexpr std::size_t longest_end = 32;
  if (content.find("$EndElements") == std::string::npos ||
      (is_binary && content.size() - content.rfind("$End") > longest_end)) {
    throw InputError("the file is truncated");
  }
  gmsh::vectorpair unlisted;
  return with_gmsh(
      [&] { unlisted = open_with_unlisted_entities(copy.path()); },
      [&](RawMesh& mesh) {
        for (const auto& [dimension, entity] : unlisted) {
          if (dimension > 0 && has_physical_groups(dimension)) {
            mesh.warnings.push_back(text("$Entities does not list the entity ", entity, " of dimension ",
                                         dimension, ", so its elements are in no group"));
          }
        }
      });
}

RawMesh read_step(const std::filesystem::path& file, const ReadOptions& options) {
  const std::string content = rim::read_text(file);
  if (trim(content).rfind("ISO-10303-21", 0) != 0) {
    throw InputError("line 1: not a STEP file: it must begin with ISO-10303-21");
  }
  if (content.find("END-ISO-10303-21") == std::string::npos) {
    throw InputError("the file is truncated");
  }
  const ScratchFile copy("model.step", content);
  const std::string unit = step_unit(content);
  const auto build = [&] {
    gmsh::option::setString("Geometry.OCCTargetUnit", unit);
    gmsh::vectorpair shapes;
    gmsh::model::occ::importShapes(copy.path(), shapes);
    if (shapes.size() > 1) {  // bodies that touch get common sides
      gmsh::model::occ::removeAllDuplicates();
    }
    gmsh::model::occ::synchronize();
    Point low{};
    Point high{};
    gmsh::model::getBoundingBox(-1, -1, low[0], low[1], low[2], high[0], high[1], high[2]);
    const double size =
        options.relative_mesh_size * std::hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
    gmsh::option::setNumber("Mesh.MeshSizeMax", size);
    gmsh::vectorpair corners;
    gmsh::model::getEntities(corners, 0);
    gmsh::model::mesh::setSize(corners, size);
    // Twelve elements to a full turn follow a circle to about 1e-5 at order 3, and to 1e-9 at order 5.
    gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 12);
    gmsh::option::setNumber("Mesh.MeshSizeFactor", options.size_factor);
    gmsh::option::setNumber("Mesh.ElementOrder", options.dimension == 2 ? 5 : 3);
    gmsh::model::mesh::generate(std::max(gmsh::model::getDimension(), 0));
    if (options.follows_model) {
      set_order_for_model(options.surface_order);
    }
  };
  RawMesh mesh = with_gmsh(build, describe_model);
  mesh.remark = "lengths in " + lower_case(unit);
  return mesh;
}

RawMesh read_geo(const std::filesystem::path& file, const ReadOptions& options) {
  // Gmsh needs a plain encoding and a last line end. A copy that has them finds its includes through links.
  const std::string bytes = rim::read_bytes(file);
  std::optional<ScratchFile> copy;
  if (bytes.rfind("\xEF\xBB\xBF", 0) == 0 || bytes.find('\0') != std::string::npos ||
      (!bytes.empty() && bytes.back() != '\n')) {
    copy.emplace(file.filename(), rim::normalize_text(bytes) + '\n');
    std::error_code ignored;
    for (const auto& sibling : std::filesystem::directory_iterator(file.parent_path(), ignored)) {
      std::filesystem::create_symlink(sibling, copy->path().parent_path() / sibling.path().filename(),
                                      ignored);
    }
  }
  const auto build = [&] {
    gmsh::open(copy ? copy->path() : file);
    // Of a solid whose only groups are surfaces, Gmsh saves those surfaces.
    const bool wants_surfaces = options.dimension == 2 && has_physical_groups(2) && !has_physical_groups(3) &&
                                gmsh_option("Mesh.SaveAll") == 0;
    const int dimension = wants_surfaces ? 2 : gmsh::model::getDimension();
    std::vector<int> meshed;
    gmsh::model::mesh::getElementTypes(meshed, dimension);
    if (meshed.empty() && dimension > 0) {
      gmsh::option::setNumber("Mesh.MeshSizeFactor",
                              options.size_factor * gmsh_option("Mesh.MeshSizeFactor"));
      gmsh::model::mesh::generate(dimension);
    }
    if (options.follows_model) {
      set_order_for_model(options.surface_order);
    }
  };
  return with_gmsh(build, [](RawMesh& mesh) {
    describe_model(mesh);
    save_as_gmsh_would(mesh);
  });
}

}  // namespace steklov
