// Gmsh's formats 1 and 2, in which each element carries its own group. Gmsh keeps groups by entity, so it
// gives all the elements of an entity the groups of each.
#include <steklov/error.h>

#include <cmath>

#include "reader/formats/mesh_builder.h"
#include "reader/formats/readers.h"
#include "reader/gmsh/gmsh_model.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"

namespace steklov {
namespace {

class OldMshParser {
 public:
  explicit OldMshParser(Scanner& scanner) : in_(scanner) {}

  RawMesh parse() {
    while (!in_.at_end()) {
      section_ = in_.word();
      if (section_.front() != '$') {
        in_.fail("expected a section such as $Nodes, but found " + quote(section_));
      }
      const bool is_format_1 = section_ == "$NOD" || section_ == "$NOE" || section_ == "$ELM";
      const std::string end = (is_format_1 ? "$END" : "$End") + section_.substr(1);
      if (section_ == "$MeshFormat") {
        read_format();
      } else if (section_ == "$PhysicalNames") {
        read_names();
      } else if (section_ == "$Nodes" || section_ == "$ParametricNodes" || section_ == "$NOD" ||
                 section_ == "$NOE") {
        for_each_entry([&] { return read_node(); });
      } else if (section_ == "$Elements" || section_ == "$ELM") {
        for_each_entry([&] { return is_binary_ ? read_binary_elements() : read_element(is_format_1); });
      } else {  // fields and comments; the format leaves a reader free to pass over such sections
        in_.skip_past(end);
        continue;
      }
      in_.expect(end);
    }
    assign_groups();
    return mesh_.finish();
  }

 private:
  struct Tags {
    std::size_t element;
    long physical;
    long entity;
  };

  long integer() { return is_binary_ ? in_.binary<std::int32_t>(is_byte_swapped_) : in_.integer(); }
  double real() { return is_binary_ ? in_.binary<double>(is_byte_swapped_) : in_.real(); }

  void read_format() {
    in_.real();
    is_binary_ = in_.integer() == 1;
    if (in_.integer() != sizeof(double) && is_binary_) {
      in_.fail("a binary file must have numbers of 8 bytes");
    }
    in_.end_line();
    is_byte_swapped_ = is_binary_ && in_.binary<std::int32_t>(false) != 1;
  }

  void read_names() {
    for (std::size_t left = in_.count(section_); left > 0; --left) {
      const long first = in_.integer();
      // Format 2.0 leaves the dimension out.
      const std::pair key =
          rim::parse_integer(in_.peek()) ? std::pair(first, in_.integer()) : std::pair(-1L, first);
      std::string_view name = in_.line();
      if (name.size() >= 2 && name.front() == '"' && name.back() == '"') {
        name = name.substr(1, name.size() - 2);
      }
      names_[key] = rim::normalize_text(std::string(name));
      mesh_.declare_group({names_[key]});
    }
  }

  /// `read` returns how many entries it has read.
  void for_each_entry(const std::function<std::size_t()>& read) {
    const std::size_t claimed = in_.count(section_);
    in_.end_line();
    std::size_t found = 0;
    while (is_binary_ ? found < claimed : !in_.at_end() && in_.peek().front() != '$') {
      found += read();
    }
    if (found != claimed) {
      in_.word();
      in_.fail(text(section_, " claims ", claimed, " entries, but has ", found));
    }
  }

  std::size_t read_node() {
    const long number = integer();
    mesh_.add_node(nodes_, number, {real(), real(), real()});
    if (section_ == "$ParametricNodes") {
      const long dimension = integer();
      integer();
      for (long parameter = 0; parameter < dimension && dimension < 3; ++parameter) {
        real();
      }
    }
    if (!is_binary_) {
      in_.end_line();
    }
    return 1;
  }

  const ElementKind& kind(long type) {
    return mesh_.kind(std::to_string(type), [&] { return gmsh_element_kind(type); });
  }

  void read_tags_and_nodes(long number, const ElementKind& kind, long n_tags, bool is_format_1) {
    std::array<long, 2> tags{};  // any further ones are about partitions
    for (long i = 0; i < n_tags; ++i) {
      const long tag = integer();
      if (i < 2) {
        tags[i] = tag;
      }
    }
    if (is_format_1) {
      integer();  // the number of nodes
    }
    std::vector<unsigned> nodes;
    while (nodes.size() < kind.nodes_per_element() || (!is_binary_ && !in_.at_line_end())) {
      nodes.push_back(MeshBuilder::node(nodes_, integer()));
    }
    tags_.push_back({mesh_.add_element(kind, number, nodes), std::abs(tags[0]), tags[1]});
  }

  std::size_t read_element(bool is_format_1) {
    const long number = integer();
    const ElementKind& of_type = kind(integer());
    read_tags_and_nodes(number, of_type, is_format_1 ? 2 : integer(), is_format_1);
    return 1;
  }

  std::size_t read_binary_elements() {
    const ElementKind& of_type = kind(integer());
    const long count = integer();
    const long n_tags = integer();
    for (long i = 0; i < count; ++i) {
      read_tags_and_nodes(integer(), of_type, n_tags, false);
    }
    return std::max(count, 0L);
  }

  void assign_groups() {
    std::array<bool, 4> has_physical_groups{};
    for (const Tags& tags : tags_) {
      has_physical_groups.at(mesh_.kind_of(tags.element).dimension) |= tags.physical != 0;
    }
    for (const auto& [element, physical, entity] : tags_) {
      const long dimension = mesh_.kind_of(element).dimension;
      const long number = has_physical_groups.at(dimension) ? physical : entity;
      if (number != 0) {
        mesh_.add_to_group(element, GroupName::numbered(number));
      }
      for (const long named_dimension : {dimension, -1L}) {
        const auto name = names_.find({named_dimension, physical});
        if (name != names_.end() && !name->second.empty()) {
          mesh_.add_to_group(element, {name->second});
        }
      }
    }
  }

  Scanner& in_;
  std::string section_;
  bool is_binary_ = false;
  bool is_byte_swapped_ = false;
  MeshBuilder mesh_;
  MeshBuilder::NodeNumbers nodes_;
  std::vector<Tags> tags_;
  /// The groups' names, by dimension and number.
  std::map<std::pair<long, long>, std::string> names_;
};

}  // namespace

RawMesh parse_old_msh(const std::string& bytes) {
  Scanner scanner(bytes);
  return with_line(scanner, [&] { return OldMshParser(scanner).parse(); });
}

}  // namespace steklov
