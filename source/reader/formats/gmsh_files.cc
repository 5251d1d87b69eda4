// What Gmsh reads for us: its formats 3 and 4, and its scripts.
#include <gmsh.h>
#include <steklov/error.h>

#include <algorithm>

#include "reader/cad/bodies.h"
#include "reader/cad/cad.h"
#include "reader/cad/carving.h"
#include "reader/cad/mesher.h"
#include "reader/cad/moved_model.h"
#include "reader/cad/solid_model.h"
#include "reader/formats/readers.h"
#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"
#include "steklov/mesh_files/scratch_file.h"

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
  scale_lengths(gmsh_option("Mesh.ScalingFactor"), mesh);
  if (gmsh_option("Mesh.SaveAll") == 0) {
    mesh.blocks.erase(std::remove_if(mesh.blocks.begin(), mesh.blocks.end(),
                                     [](const RawMesh::Block& block) { return block.groups.empty(); }),
                      mesh.blocks.end());
  }
}

/// Gmsh keeps the name of a physical group that has lost its entities, as a Boolean operation can make it,
/// but shows it only in the files that it writes.
void warn_of_empty_groups(std::string_view msh_file, RawMesh& mesh) {
  constexpr std::string_view section = "$PhysicalNames";
  const std::size_t start = msh_file.find(section);
  if (start == std::string_view::npos) {
    return;
  }
  Scanner in(msh_file.substr(start + section.size()));
  for (std::size_t left = in.count(section); left > 0; --left) {
    const std::pair<int, int> group{in.integer(), in.integer()};
    const std::string name = rim::normalize_text(std::string(in.line()));
    gmsh::vectorpair filled;
    gmsh::model::getPhysicalGroups(filled, group.first);
    const auto has_it = [&](const auto& other) { return std::abs(other.second) == std::abs(group.second); };
    const auto is_named_so = [&](const RawMesh::Block& block) {
      return block.groups.count({name.substr(1, name.size() - 2)}) > 0;
    };
    if (name.size() > 2 && std::none_of(filled.begin(), filled.end(), has_it) &&
        std::none_of(mesh.blocks.begin(), mesh.blocks.end(), is_named_so)) {
      mesh.warn_of_empty_group(name.substr(1, name.size() - 2));
    }
  }
}

/// Warns of the model's surfaces or volumes that are in no physical group, and so have no cell in the mesh.
void warn_of_parts_left_out(RawMesh& mesh) {
  const int dimension = gmsh::model::getDimension();
  const auto is_cell = [&](const RawMesh::Block& block) {
    return static_cast<int>(block.dimension) == dimension;
  };
  const auto is_kept = [&](const RawMesh::Block& block) { return is_cell(block) && block.groups.empty(); };
  if (dimension < 2 || !has_physical_groups(dimension) ||
      std::none_of(mesh.blocks.begin(), mesh.blocks.end(), is_cell) ||
      std::any_of(mesh.blocks.begin(), mesh.blocks.end(), is_kept)) {
    return;
  }
  const gmsh::vectorpair entities = model_entities(dimension);
  std::vector<std::string> numbers;
  for (const auto& entity : entities) {
    if (!is_in_physical_group(entity)) {
      numbers.push_back(std::to_string(entity.second));
    }
  }
  if (!numbers.empty()) {
    mesh.warnings.push_back(text("no physical group holds the ", dimension == 2 ? "surface" : "volume",
                                 numbers.size() > 1 ? "s " : " ", join(numbers),
                                 ", so that part of the model is left out"));
  }
}

/// Gmsh needs a plain encoding and a last line end. A copy that has them finds its includes through links.
std::filesystem::path readable_script(const std::filesystem::path& file) {
  const std::string bytes = rim::read_bytes(file);
  if (bytes.rfind("\xEF\xBB\xBF", 0) != 0 && bytes.find('\0') == std::string::npos &&
      (bytes.empty() || bytes.back() == '\n')) {
    return file;
  }
  std::filesystem::path copy = scratch_file(file.filename(), rim::normalize_text(bytes) + '\n');
  std::error_code ignored;
  for (const auto& sibling : std::filesystem::directory_iterator(file.parent_path(), ignored)) {
    std::filesystem::create_symlink(sibling, copy.parent_path() / sibling.path().filename(), ignored);
  }
  return copy;
}

/// A script that defines the constants. `DefineConstant` in a later one leaves them as they are.
std::filesystem::path write_constants(const std::map<std::string, double>& constants) {
  std::string script;
  for (const auto& [name, value] : constants) {
    script += text(name, " = ", shortest(value), ";\n");
  }
  return scratch_file("constants-of-parameter-file.geo", script + '\n');
}

/// Puts the baffles of a plane model in the group of sheets. False if there are none.
bool group_plane_baffles() {
  std::vector<int> curves;
  for (const auto& baffle : baffles_of_model(2)) {
    curves.push_back(baffle.second);
  }
  if (!curves.empty()) {
    gmsh::model::setPhysicalName(1, gmsh::model::addPhysicalGroup(1, curves), sheet_name);
  }
  return !curves.empty();
}

void mesh_plane_script(int dimension, const ReadOptions& options) {
  std::vector<int> meshed;
  gmsh::model::mesh::getElementTypes(meshed, dimension);
  if (meshed.empty() && dimension > 0) {
    gmsh::option::setNumber("Mesh.MeshSizeFactor", options.size_factor * gmsh_option("Mesh.MeshSizeFactor"));
    gmsh::model::mesh::generate(dimension);
  }
  if (options.follows_model) {
    straighten_plane_elements();
  }
}

}  // namespace

RawMesh read_new_msh(const std::string& content, bool is_binary) {
  // A copy also leaves behind any FILE.opt, a script that Gmsh would run unasked.
  const std::filesystem::path copy = scratch_file("mesh.msh", is_binary ? content : checked_copy(content));
  constexpr std::size_t longest_end = 32;
  if (content.find("$EndElements") == std::string::npos ||
      (is_binary && content.size() - content.rfind("$End") > longest_end)) {
    throw InputError("the file is truncated");
  }
  gmsh::vectorpair unlisted;
  RawMesh mesh = with_gmsh([&] { unlisted = open_with_unlisted_entities(copy); });
  for (const auto& [dimension, entity] : unlisted) {
    if (dimension > 0 && has_physical_groups(dimension)) {
      mesh.warnings.push_back(text("$Entities does not list the entity ", entity, " of dimension ", dimension,
                                   ", so its elements are in no group"));
    }
  }
  warn_of_empty_groups(content, mesh);
  warn_of_parts_left_out(mesh);
  return mesh;
}

RawMesh read_geo(const std::filesystem::path& file, const ReadOptions& options) {
  // These files are made first, so that no link to a user's file can take their names.
  const std::filesystem::path names = scratch_file("physical-names.msh", "");
  write_constants({});
  const std::filesystem::path script = readable_script(file);
  const auto run = [&](const std::map<std::string, double>& constants) {
    gmsh::clear();
    gmsh::open(write_constants(constants));
    gmsh::merge(script);
  };
  const bool is_moved = options.dimension == 3 && options.meshed_constants != options.constants;
  int dimension = 0;
  bool has_baffles = false;
  RawMesh mesh = with_gmsh([&] {
    run(is_moved ? options.meshed_constants : options.constants);
    // If a solid's only groups are surfaces, Gmsh saves those surfaces.
    const bool wants_surfaces = options.dimension == 2 && has_physical_groups(2) && !has_physical_groups(3) &&
                                gmsh_option("Mesh.SaveAll") == 0;
    dimension = wants_surfaces ? 2 : gmsh::model::getDimension();
    if (dimension == 2 && options.carving.widening > 0) {  // sheets alone can be an obstacle
      dimension = 3;
    }
    has_baffles = dimension == 2 && options.names_baffles && group_plane_baffles();
    if (dimension < 3) {
      mesh_plane_script(dimension, options);
    }
  });
  if (dimension == 3) {
    const double scale = gmsh_option("Mesh.ScalingFactor");
    const CarvedModel model = carve_model(options, scale);
    // The script's sizes are not meant for the space around its model.
    if ((options.few_cells && options.keeps_tetrahedra) || options.carving.is_wanted()) {
      ask_for_few_cells(options.relative_mesh_size);
    }
    mesh = mesh_solid_model(options);
    model.add_notes_to(mesh);
    if (is_moved) {
      move_with_model(
          [&] {
            with_gmsh([&] { run(options.constants); });
            carve_model(options, scale);
          },
          mesh);
    }
  } else {
    add_model_edges(mesh);
    mesh.has_sheets = has_baffles;
  }
  save_as_gmsh_would(mesh);
  if (options.carving.is_wanted()) {
    return mesh;
  }
  gmsh::model::mesh::clear();
  gmsh::write(names);
  warn_of_empty_groups(rim::read_bytes(names), mesh);
  warn_of_parts_left_out(mesh);
  if (options.names_baffles) {  // a line that only divides the model is no wall
    const auto is_plain_line = [](const RawMesh::Block& block) {
      return block.dimension == 1 && block.groups.count({sheet_name}) == 0;
    };
    mesh.blocks.erase(std::remove_if(mesh.blocks.begin(), mesh.blocks.end(), is_plain_line),
                      mesh.blocks.end());
  }
  return mesh;
}

}  // namespace steklov
