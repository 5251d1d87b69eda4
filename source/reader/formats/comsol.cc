// COMSOL's text format: a list of objects, of which one is the mesh and the others its named selections. Each
// element has the number of its geometric entity, from 1 for domains and from 0 for the rest, and a selection
// lists such numbers.
#include <steklov/error.h>

#include "reader/formats/mesh_builder.h"
#include "reader/formats/readers.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"

namespace steklov {
namespace {

/// The corners of a quadrilateral or a hexahedron come row by row. The further nodes of an element of second
/// order follow them, also with x running fastest.
ElementKind comsol_kind(const std::string& name) {
  struct Shape {
    unsigned dimension;
    unsigned corners;
    const char* middles;
  };
  static const std::map<std::string, Shape> shapes{
      {"vtx", {0, 1, ""}},
      {"edg", {1, 2, "01"}},
      {"tri", {2, 3, "01 02 12"}},
      {"quad", {2, 4, "01 03 0123 12 23"}},
      {"tet", {3, 4, "01 02 12 03 13 23"}},
      {"pyr", {3, 5, ""}},
      {"prism", {3, 6, ""}},
      {"hex", {3, 8, "01 03 0123 12 23 04 0145 15 0347 01234567 1256 37 2367 26 45 47 4567 56 67"}}};
  const bool is_quadratic = !name.empty() && name.back() == '2';
  const auto shape = shapes.find(name.substr(0, name.size() - (is_quadratic ? 1 : 0)));
  if (shape == shapes.end()) {
    refuse_element_kind(name);
  }
  const auto [dimension, corners, middles] = shape->second;
  return is_quadratic ? ElementKind::quadratic(dimension, corners, middles)
                      : ElementKind::straight(dimension, corners);
}

class ComsolParser {
 public:
  explicit ComsolParser(Scanner& scanner) : in_(scanner) {}

  RawMesh parse() {
    if (const std::array version{in_.integer(), in_.integer()}; version != std::array<long, 2>{0, 1}) {
      in_.fail(
          text("it is version ", version[0], ".", version[1], " of COMSOL's format, and only 0.1 is read"));
    }
    for (const char* list : {"the list of tags", "the list of types"}) {
      for (std::size_t left = in_.count(list); left > 0; --left) {
        in_.counted_text();
      }
    }
    while (!in_.at_end()) {
      read_object();
    }
    return mesh_.finish();
  }

 private:
  void read_object() {
    skip_integers(3);
    const std::string kind(in_.counted_text());
    if (kind == "Selection") {
      read_selection();
    } else if (kind != "Mesh") {
      in_.fail("it holds a COMSOL object of the class " + quote(kind) +
               "; export a mesh, with or without selections");
    } else if (!nodes_.empty()) {
      in_.fail("it holds several meshes; export one");
    } else {
      read_mesh();
    }
  }

  void read_mesh() {
    const long version = in_.integer();
    if (version != 1 && version != 2 && version != 4 && version != 8) {
      in_.fail(text("it is a COMSOL mesh of version ", version, "; the versions 1, 2, 4 and 8 are read"));
    }
    const long coordinates = in_.integer();
    if (coordinates != 2 && coordinates != 3) {
      in_.fail("the vertices must have 2 or 3 coordinates");
    }
    if (version == 8 && in_.integer() != 0) {  // how the entities bound each other, which the cells show too
      in_.skip_past("# Mesh data");
    }
    const auto count = static_cast<long>(in_.count("the list of vertices"));
    const long lowest = version == 8 ? 0 : in_.integer();
    for (long i = 0; i < count; ++i) {
      mesh_.add_node(nodes_, lowest + i, {in_.real(), in_.real(), coordinates == 3 ? in_.real() : 0});
    }
    for (std::size_t left = in_.count("the list of element types"); left > 0; --left) {
      read_elements(version < 4);
    }
  }

  /// The old versions also have the elements' parameters on the model, and the domains on their two sides.
  void read_elements(bool is_old) {
    const std::string name(in_.counted_text());
    const ElementKind& kind = mesh_.kind(name, [&] { return comsol_kind(name); });
    std::vector<unsigned> nodes(in_.count("the element"));
    std::vector<std::size_t> elements(in_.count("the list of elements"));
    for (std::size_t i = 0; i < elements.size(); ++i) {
      std::generate(nodes.begin(), nodes.end(), [&] { return MeshBuilder::node(nodes_, in_.integer()); });
      for (std::size_t row = 2; !kind.is_simplex() && kind.corners != 6 &&
                                row < std::min<std::size_t>(kind.corners, nodes.size() / 4 * 4);
           row += 4) {
        std::swap(nodes[row], nodes[row + 1]);
      }
      elements[i] = mesh_.add_element(kind, static_cast<long>(i) + 1, nodes);
    }
    if (is_old) {
      in_.integer();
      skip_rows("the list of parameters");
    }
    const std::size_t labelled = in_.count("the list of entities");
    if (labelled != 0 && labelled != elements.size()) {
      in_.fail(text(elements.size(), " elements have ", labelled, " numbers of entities"));
    }
    for (std::size_t i = 0; i < labelled; ++i) {
      const long entity = in_.integer();
      mesh_.add_to_group(elements[i], GroupName::numbered(entity));
      entities_[{kind.dimension, entity}].push_back(elements[i]);
    }
    if (is_old) {
      skip_rows("the list of up/down pairs");
    }
  }

  void read_selection() {
    in_.integer();
    const GroupName group{std::string(in_.counted_text())};
    in_.counted_text();  // the mesh's tag
    const long dimension = in_.integer();
    mesh_.declare_group(group);
    for (std::size_t left = in_.count("the selection"); left > 0; --left) {
      for (const std::size_t element : entities_[{dimension, in_.integer()}]) {
        mesh_.add_to_group(element, group);
      }
    }
  }

  void skip_integers(int count) {
    for (int i = 0; i < count; ++i) {
      in_.integer();
    }
  }

  void skip_rows(const char* what) {
    for (std::size_t left = in_.count(what); left > 0; --left) {
      in_.real();
      in_.line();
    }
  }

  Scanner& in_;
  MeshBuilder mesh_;
  MeshBuilder::NodeNumbers nodes_;
  /// The elements, by the dimension and the number of their entity.
  std::map<std::pair<long, long>, std::vector<std::size_t>> entities_;
};

}  // namespace

RawMesh parse_comsol(const std::string& content) {
  Scanner scanner(content, '#');
  return with_line(scanner, [&] { return ComsolParser(scanner).parse(); });
}

}  // namespace steklov
