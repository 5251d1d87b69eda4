// The formats that are plain tables of nodes and of elements with one group number each: FreeFEM's, AVS's
// UCD, and Medit's.
#include <steklov/error.h>

#include "reader/formats/mesh_builder.h"
#include "reader/formats/readers.h"
#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"

namespace steklov {
namespace {

struct Shape {
  unsigned dimension;
  unsigned corners;
};

class TableParser {
 public:
  explicit TableParser(Scanner& scanner) : in_(scanner) {}

  RawMesh freefem() {
    const std::array counts{in_.count("the header"), in_.count("the header"), in_.count("the header")};
    in_.end_line();
    const std::size_t coordinates = in_.words_in_line() - 1;
    read_vertices(counts[0], coordinates);
    // A surface in space has three coordinates and three corners.
    const unsigned dimension = in_.words_in_line() == 5 && coordinates == 3 ? 3 : 2;
    read_elements(counts[1], mesh_.kind_with(dimension, dimension + 1, dimension + 1));
    read_elements(counts[2], mesh_.kind_with(dimension - 1, dimension, dimension));
    expect_end();
    return mesh_.finish();
  }

  RawMesh ucd() {
    static const std::map<std::string, Shape> shapes{{"pt", {0, 1}},    {"line", {1, 2}}, {"tri", {2, 3}},
                                                     {"quad", {2, 4}},  {"tet", {3, 4}},  {"pyr", {3, 5}},
                                                     {"prism", {3, 6}}, {"hex", {3, 8}}};
    const std::size_t n_nodes = in_.count("the header");
    const std::size_t n_elements = in_.count("the header");
    const std::array fields{in_.integer(), in_.integer(), in_.integer()};
    in_.end_line();
    for (std::size_t i = 0; i < n_nodes; ++i) {
      const long number = in_.integer();
      mesh_.add_node(nodes_, number, {in_.real(), in_.real(), in_.real()});
      in_.end_line();
    }
    for (std::size_t i = 0; i < n_elements; ++i) {
      const long number = in_.integer();
      const long material = in_.integer();
      const std::string name = lower_case(in_.word());
      if (shapes.count(name) == 0) {
        refuse_element_kind(name);
      }
      const auto [dimension, corners] = shapes.at(name);
      const ElementKind& kind = mesh_.kind_with(dimension, corners, corners);
      std::vector<unsigned> nodes = read_nodes(kind);
      if (name == "pyr") {  // its apex comes first
        std::rotate(nodes.begin(), nodes.begin() + 1, nodes.end());
      }
      mesh_.add_to_group(mesh_.add_element(kind, number, nodes), GroupName::numbered(material));
      in_.end_line();
    }
    if (fields == std::array<long, 3>{}) {
      expect_end();
    }
    return mesh_.finish();
  }

  RawMesh medit() {
    static const std::map<std::string, Shape> shapes{
        {"edges", {1, 2}},    {"triangles", {2, 3}}, {"quadrilaterals", {2, 4}}, {"tetrahedra", {3, 4}},
        {"pyramids", {3, 5}}, {"prisms", {3, 6}},    {"hexahedra", {3, 8}},      {"hexaedra", {3, 8}}};
    std::size_t coordinates = 0;
    while (!in_.at_end()) {
      const std::string spelled(in_.word());
      const std::string keyword = lower_case(spelled);
      // The order follows the name, as in TrianglesP2 and HexahedraQ2.
      const bool has_order = keyword.size() > 2 && keyword.back() >= '1' && keyword.back() <= '4';
      const auto shape = shapes.find(keyword.substr(0, keyword.size() - (has_order ? 2 : 0)));
      if (keyword == "end") {
        break;
      }
      if (keyword == "dimension") {
        coordinates = in_.integer();
      } else if (keyword == "vertices") {
        read_vertices(in_.count(spelled), coordinates);
      } else if (shape != shapes.end()) {
        read_medit_elements(shape->second, in_.count(spelled), has_order);
      } else if (keyword == "crackededges" && in_.peek() == "0") {
        in_.word();
      } else {
        skip_medit_annotation(keyword, spelled);
      }
    }
    return mesh_.finish();
  }

 private:
  void expect_end() {
    if (!in_.at_end()) {
      in_.fail("more follows than the header counts: " + quote(in_.word()));
    }
  }

  /// Reads rows of coordinates and a label, numbered by their place.
  void read_vertices(std::size_t count, std::size_t coordinates) {
    if (coordinates != 2 && coordinates != 3) {
      in_.fail("the vertices must have 2 or 3 coordinates");
    }
    for (std::size_t i = 0; i < count; ++i) {
      mesh_.add_node(nodes_, static_cast<long>(nodes_.size()) + 1,
                     {in_.real(), in_.real(), coordinates == 3 ? in_.real() : 0});
      in_.integer();
      in_.end_line();
    }
  }

  std::vector<unsigned> read_nodes(const ElementKind& kind) {
    std::vector<unsigned> nodes(kind.nodes_per_element());
    std::generate(nodes.begin(), nodes.end(), [&] { return MeshBuilder::node(nodes_, in_.integer()); });
    return nodes;
  }

  /// Reads rows of nodes and a label, numbered by their place.
  void read_elements(std::size_t count, const ElementKind& kind) {
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t element = mesh_.add_element(kind, static_cast<long>(i) + 1, read_nodes(kind));
      mesh_.add_to_group(element, GroupName::numbered(in_.integer()));
      in_.end_line();
    }
  }

  /// The rows tell the order, since Gmsh writes curved quadrilaterals and hexahedra under the name of
  /// straight ones, with their nodes in its own sequence.
  void read_medit_elements(Shape shape, std::size_t count, bool has_order) {
    constexpr long gmsh_hexahedron_20 = 17;
    const std::size_t nodes = std::max<std::size_t>(in_.words_in_line(), 1) - 1;
    if (shape.corners == 8 && has_order) {
      in_.fail("Medit's own curved hexahedra cannot be used; save the mesh in another format");
    }
    if (count > 0) {
      read_elements(count, shape.corners == 8 && nodes == 20
                               ? mesh_.kind("Gmsh's 20", [] { return gmsh_element_kind(gmsh_hexahedron_20); })
                               : mesh_.kind_with(shape.dimension, shape.corners, nodes));
    }
  }

  /// Skips a section that guides a mesh generator, and says nothing about the cells.
  void skip_medit_annotation(const std::string& keyword, const std::string& spelled) {
    static const std::vector<std::string> beginnings = split(
        "meshversionformatted identifier geometry meshsupportofvertices corners ridges required normal "
        "tangent "
        "subdomain vertexon verticeson edgeon edgeson triangleson angleofcornerbound boundingbox time "
        "iterations "
        "solat",
        ' ');
    if (std::none_of(beginnings.begin(), beginnings.end(),
                     [&](const std::string& start) { return keyword.rfind(start, 0) == 0; })) {
      in_.fail(rim::parse_real(spelled) ? "more rows follow than the count before them says"
                                        : "the keyword " + quote(spelled) + " is not known");
    }
    while (!in_.at_end() && (in_.peek().front() == '"' || rim::parse_real(in_.peek()))) {
      in_.line();
    }
  }

  Scanner& in_;
  MeshBuilder mesh_;
  MeshBuilder::NodeNumbers nodes_;
};

RawMesh parse_tables(const std::string& content, RawMesh (TableParser::*format)()) {
  Scanner scanner(content, '#');
  return with_line(scanner, [&] { return (TableParser(scanner).*format)(); });
}

}  // namespace

RawMesh parse_freefem(const std::string& content) {
  return parse_tables(content, &TableParser::freefem);
}

RawMesh parse_ucd(const std::string& content) {
  return parse_tables(content, &TableParser::ucd);
}

RawMesh parse_medit(const std::string& content) {
  return parse_tables(content, &TableParser::medit);
}

}  // namespace steklov
