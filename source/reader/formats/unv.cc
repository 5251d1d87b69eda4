// The universal file of I-DEAS, as Salome and Gmsh write it: numbered datasets between lines of "-1".
#include <steklov/error.h>

#include "reader/formats/mesh_builder.h"
#include "reader/formats/readers.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"

namespace steklov {
namespace {

bool is_one_of(long number, std::initializer_list<long> numbers) {
  return std::find(numbers.begin(), numbers.end(), number) != numbers.end();
}

/// The units digit of a plane element's descriptor is its shape; the tens say what it is used for.
struct Descriptor {
  explicit Descriptor(long number) {
    const bool is_plane = number > 40 && number < 100;
    if (is_one_of(number, {11, 21, 22, 23, 24, 31, 32})) {
      *this = {1, 2, {}};
    } else if (is_plane && is_one_of(number % 10, {1, 2})) {
      *this = {2, 3, number % 10 == 1 ? Places() : Places{0, 2, 4, 1, 3, 5}};
    } else if (is_plane && is_one_of(number % 10, {4, 5})) {
      *this = {2, 4, number % 10 == 4 ? Places() : Places{0, 2, 4, 6, 1, 3, 5, 7}};
    } else if (is_one_of(number, {111, 118})) {
      *this = {3, 4, number == 111 ? Places() : Places{0, 2, 4, 9, 1, 3, 5, 6, 7, 8}};
    } else if (is_one_of(number, {112, 113})) {
      *this = {3, 6, {}};
    } else if (is_one_of(number, {115, 116})) {
      *this = {3, 8, number == 115 ? Places() : Places{0, 2, 4,  6,  12, 14, 16, 18, 1,  3,
                                                       5, 7, 13, 15, 17, 19, 8,  9,  10, 11}};
    } else {
      refuse_element_kind(text("descriptor ", number));
    }
  }

  using Places = std::vector<unsigned>;
  Descriptor(unsigned dimension, unsigned corners, Places places)
      : dimension(dimension), corners(corners), places(std::move(places)) {}

  unsigned dimension = 0;
  unsigned corners = 0;
  /// A parabolic element's nodes go round it. This is where each node of the standard order stands.
  Places places;
};

class UnvParser {
 public:
  explicit UnvParser(Scanner& scanner) : in_(scanner) {}

  RawMesh parse() {
    while (!in_.at_end()) {
      in_.expect("-1");
      const long dataset = in_.integer();
      in_.end_line();
      if (is_one_of(dataset, {2411, 781})) {
        for_each_record(&UnvParser::read_node);
      } else if (dataset == 2412) {
        for_each_record(&UnvParser::read_element);
      } else if (is_one_of(dataset, {2435, 2452, 2467, 2477})) {
        for_each_record(&UnvParser::read_group);
      } else if (is_one_of(dataset,
                           {55, 56, 57, 58, 151, 164, 1710, 1716, 2400, 2414, 2420, 2437, 2448, 2470})) {
        skip_dataset();  // these hold results, headers, units, materials and local axes
      } else {
        in_.fail(text("the dataset ", dataset,
                      " is not known; nodes, elements and groups must be in 2411, 2412, and 2467 or 2477"));
      }
    }
    return mesh_.finish();
  }

 private:
  void for_each_record(void (UnvParser::*read)()) {
    while (in_.peek() != "-1") {
      (this->*read)();
    }
    in_.word();
  }

  void skip_dataset() {
    while (in_.peek() != "-1" || in_.words_in_line() > 1) {
      in_.word();
      in_.line();
    }
    in_.word();
  }

  void read_node() {
    const long number = in_.integer();
    in_.line();
    mesh_.add_node(nodes_, number, {in_.real(), in_.real(), in_.real()});
    in_.end_line();
  }

  void read_element() {
    const long number = in_.integer();
    const Descriptor descriptor(in_.integer());
    skip_integers(3);
    std::vector<unsigned> given(in_.count("the element"));
    skip_integers(descriptor.dimension == 1 ? 3 : 0);  // a beam's orientation and sections
    std::generate(given.begin(), given.end(), [&] { return MeshBuilder::node(nodes_, in_.integer()); });
    in_.end_line();
    std::vector<unsigned> nodes = given;
    if (!descriptor.places.empty() && given.size() >= descriptor.places.size()) {
      std::transform(descriptor.places.begin(), descriptor.places.end(), nodes.begin(),
                     [&](unsigned place) { return given[place]; });
    }
    elements_.add(number,
                  mesh_.add_element(mesh_.kind_with(descriptor.dimension, descriptor.corners, nodes.size()),
                                    number, nodes));
  }

  void read_group() {
    const long number = in_.integer();
    skip_integers(6);
    const std::size_t count = in_.count("the group");
    in_.end_line();
    const std::string name(in_.line());
    // A name of digits is the group's number for deal.II, whose users name their groups so.
    const std::optional<long> digits = rim::parse_integer(name);
    Groups groups{digits ? GroupName::numbered(*digits) : GroupName{name}};
    if (!digits && number > 0) {
      groups.insert(GroupName::numbered(number));
    }
    groups.erase(GroupName());
    mesh_.declare_group(digits ? GroupName::numbered(*digits) : GroupName{name});

    constexpr long node_code = 7;
    constexpr long element_code = 8;
    std::vector<unsigned> nodes;
    bool has_elements = false;
    for (std::size_t i = 0; i < count; ++i) {
      const long code = in_.integer();
      const long member = in_.integer();
      skip_integers(2);
      if (code == node_code) {
        nodes.push_back(MeshBuilder::node(nodes_, member));
      } else if (code != element_code) {
        in_.fail(text("a group can hold nodes (7) and elements (8), but not the type ", code));
      } else if (member != 0) {
        has_elements = true;
        for (const GroupName& group : groups) {
          mesh_.add_to_group(elements_.element(member), group);
        }
      }
    }
    for (const GroupName& group : has_elements ? Groups() : groups) {
      mesh_.add_node_set(group, nodes);
    }
  }

  void skip_integers(int count) {
    for (int i = 0; i < count; ++i) {
      in_.integer();
    }
  }

  Scanner& in_;
  MeshBuilder mesh_;
  MeshBuilder::NodeNumbers nodes_;
  ElementNumbers elements_;
};

}  // namespace

RawMesh parse_unv(const std::string& content) {
  Scanner scanner(content);
  return with_line(scanner, [&] { return UnvParser(scanner).parse(); });
}

}  // namespace steklov
