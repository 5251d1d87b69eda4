// An Abaqus model: either one flat list of nodes and elements, or parts, each numbered on its own, of which
// an assembly places instances. Sets, surfaces, materials, parts and instances all become groups.
#include <steklov/error.h>

#include <Eigen/Geometry>

#include "reader/formats/abaqus_cards.h"
#include "reader/formats/abaqus_elements.h"
#include "reader/formats/collapsed_elements.h"
#include "reader/formats/readers.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"

#include <utility>

namespace steklov {
namespace {

using Cards = std::vector<const Card*>;
using Members = std::vector<std::size_t>;

/// The numbers and the sets of one instance, or of the file outside all instances.
struct Scope {
  std::string instance;
  Groups groups;
  Eigen::Isometry3d placement = Eigen::Isometry3d::Identity();
  MeshBuilder::NodeNumbers nodes;
  ElementNumbers elements;
  /// The sets, under their names in lower case.
  std::map<std::string, Members> element_sets;
  std::map<std::string, Members> node_sets;
};

/// The number that stands in a name after `start`, as deal.II's users number their groups: EB2 and Material-2
/// for materials, SS2 for a boundary part.
std::optional<long> number_after(const std::string& name, std::string_view start) {
  return lower_case(name).rfind(start, 0) == 0 ? rim::parse_integer(name.substr(start.size())) : std::nullopt;
}

class AbaqusParser {
 public:
  RawMesh parse(const std::vector<Card>& cards) {
    try {
      sort_into_scopes(cards);
      for (const auto& [instance, own_cards] : instances_) {
        read_instance(*instance, own_cards);
      }
      read_scope(outer_, outer_cards_);
      RawMesh mesh = mesh_.finish();
      replace_collapsed_elements(mesh);
      mesh.is_axisymmetric = is_axisymmetric_ == true;
      if (!analytical_surfaces_.empty()) {
        mesh.remark = "analytical surfaces passed over: " +
                      join({analytical_surfaces_.begin(), analytical_surfaces_.end()});
      }
      return mesh;
    } catch (const InputError& error) {
      throw InputError(origin_ + ": " + error.what());
    }
  }

 private:
  void sort_into_scopes(const std::vector<Card>& cards) {
    Cards* target = &outer_cards_;
    std::vector<const Card*> part_cards;
    for (const Card& card : cards) {
      origin_ = card.origin;
      if (card.keyword == "part") {
        const auto [entry, is_new] = parts_.try_emplace(lower_case(card.option("name")));
        if (!is_new) {
          throw InputError("two parts are named " + quote(card.option("name")));
        }
        part_cards.push_back(&card);
        target = &entry->second;
      } else if (card.keyword == "instance") {
        target = &instances_.emplace_back(&card, Cards()).second;
      } else if (card.keyword == "endpart" || card.keyword == "endinstance") {
        target = &outer_cards_;
      } else {
        target->push_back(&card);
      }
    }
    if (target != &outer_cards_) {
      throw InputError("the file is truncated: *End Part or *End Instance is missing");
    }
    // With no instance, each part stands where it is.
    for (std::size_t i = instances_.empty() ? 0 : part_cards.size(); i < part_cards.size(); ++i) {
      instances_.emplace_back(part_cards[i], Cards());
    }
  }

  void read_instance(const Card& card, const Cards& own_cards) {
    origin_ = card.origin;
    const std::string name = card.option("name");
    const std::string part = card.keyword == "part" ? name : card.option("part");
    if (parts_.count(lower_case(part)) == 0) {
      throw InputError("there is no part " + quote(part));
    }
    const auto [entry, is_new] = scopes_.try_emplace(lower_case(name));
    if (!is_new) {
      throw InputError("two instances are named " + quote(name));
    }
    Scope& scope = entry->second;
    scope.instance = name;
    scope.groups = {{name}, {part}};
    scope.groups.erase(GroupName());
    for (const Card::Row& row : card.rows) {
      const std::vector<double> v = numbers_of(row, 0);
      if (v.size() == 2 || v.size() == 3) {
        scope.placement.pretranslate(Eigen::Vector3d(v[0], v[1], v.size() == 3 ? v[2] : 0));
      } else if (v.size() == 7) {  // a rotation in degrees, about the axis from one point to another
        const Eigen::Vector3d from(v.data());
        scope.placement.pretranslate(-from)
            .prerotate(
                Eigen::AngleAxisd(v[6] * M_PI / 180, (Eigen::Vector3d(v.data() + 3) - from).normalized()))
            .pretranslate(from);
      } else {
        throw InputError("expected a translation of 3 numbers, or a rotation of 7");
      }
    }
    Cards cards = parts_.at(lower_case(part));
    cards.insert(cards.end(), own_cards.begin(), own_cards.end());
    read_scope(scope, cards);
  }

  /// Each stage may cite the ones before it, wherever in the file they stand.
  void read_scope(Scope& scope, const Cards& cards) {
    using Reader = void (AbaqusParser::*)(Scope&, const Card&);
    const std::vector<std::map<std::string, Reader>> stages{
        {{"system", &AbaqusParser::refuse_system}, {"node", &AbaqusParser::read_nodes}},
        {{"element", &AbaqusParser::read_elements}},
        {{"elset", &AbaqusParser::read_set}, {"nset", &AbaqusParser::read_set}},
        {{"surface", &AbaqusParser::read_surface},
         {"solidsection", &AbaqusParser::read_section},
         {"shellsection", &AbaqusParser::read_section},
         {"membranesection", &AbaqusParser::read_section}}};
    for (const auto& stage : stages) {
      for (const Card* card : cards) {
        if (const auto reader = stage.find(card->keyword); reader != stage.end()) {
          origin_ = card->origin;
          (this->*reader->second)(scope, *card);
        }
      }
    }
  }

  /// An empty field is 0.
  std::vector<double> numbers_of(const Card::Row& row, std::size_t first) {
    origin_ = row.origin;
    std::vector<double> numbers;
    for (std::size_t i = first; i < row.fields.size(); ++i) {
      numbers.push_back(row.fields[i].empty() ? 0 : finite_number(row.fields[i]));
    }
    return numbers;
  }

  void refuse_system(Scope& /*scope*/, const Card& card) {
    if (!card.rows.empty()) {
      origin_ = card.rows[0].origin;
      throw InputError(
          "'*System' changes the mesh, and is not supported; give the nodes in global coordinates");
    }
  }

  void read_nodes(Scope& scope, const Card& card) {
    if (const std::string system = lower_case(card.option("system")); !system.empty() && system != "r") {
      throw InputError("nodes must have rectangular coordinates, not SYSTEM=" + quote(system));
    }
    Members nodes;
    for (const Card::Row& row : card.rows) {
      std::vector<double> x = numbers_of(row, 1);
      // Three more numbers would be a shell's normal.
      if (x.size() != 2 && x.size() != 3 && x.size() != 6) {
        throw InputError("expected a node's number and 2 or 3 coordinates, with no decimal comma");
      }
      x.resize(3);
      const Eigen::Vector3d point = scope.placement * Eigen::Vector3d(x.data());
      const long number = whole_number(row.fields[0]);
      mesh_.add_node(scope.nodes, number, {point[0], point[1], point[2]});
      nodes.push_back(scope.nodes.at(number));
    }
    add_to_set(scope, card, "nset", nodes);
  }

  void read_elements(Scope& scope, const Card& card) {
    const AbaqusType type(card.option("type"));
    if (type.dimension() > 1 &&
        std::exchange(is_axisymmetric_, type.is_axisymmetric()) == !type.is_axisymmetric()) {
      throw InputError("the model has both axisymmetric elements and others");
    }
    Members elements;
    for (auto row = card.rows.begin(); row != card.rows.end();) {
      origin_ = row->origin;
      std::vector<std::string> fields;
      // An element with more nodes than its type's name says goes on for as long as its rows end in a comma.
      do {
        fields.insert(fields.end(), row->fields.begin(), row->fields.end());
      } while (
          ++row != card.rows.end() &&
          (fields.size() <= type.nodes() || (fields.size() > type.nodes() + 1 && std::prev(row)->is_open)) &&
          (std::prev(row)->is_open || type.nodes() > 8));
      if (fields.size() <= type.nodes()) {
        throw InputError(text("an element of this type has a number and ", type.nodes(), " nodes"));
      }
      std::vector<unsigned> nodes(fields.size() - 1);
      std::transform(fields.begin() + 1, fields.end(), nodes.begin(), [&](const std::string& field) {
        return MeshBuilder::node(scope.nodes, whole_number(field));
      });
      const long number = whole_number(fields[0]);
      elements.push_back(mesh_.add_element(type.kind(mesh_, nodes.size()), number, nodes));
      scope.elements.add(number, elements.back());
    }
    add_to_groups(elements, scope.groups);
    add_to_set(scope, card, "elset", elements);
  }

  /// What a field cites: a number or a set, of the scope or, as in "Plate-1.7", of an instance.
  Members resolve(const Scope& scope, const std::string& field, bool is_node) const {
    const std::string name = lower_case(field);
    const auto& sets = is_node ? scope.node_sets : scope.element_sets;
    if (!name.empty() && name.find_first_not_of("0123456789.") == std::string::npos) {  // meshio writes 7.0
      const long number = whole_number(name);
      return {is_node ? MeshBuilder::node(scope.nodes, number) : scope.elements.element(number)};
    }
    if (const auto set = sets.find(name); set != sets.end()) {
      return set->second;
    }
    const std::size_t dot = name.find('.');
    if (const auto instance = scopes_.find(name.substr(0, dot));
        &scope == &outer_ && dot != std::string::npos && instance != scopes_.end()) {
      return resolve(instance->second, field.substr(dot + 1), is_node);
    }
    throw InputError(text("there is no set of ", is_node ? "nodes" : "elements", " named ", quote(field)));
  }

  /// A set by a name that may consist of digits.
  Members resolve_set(const Scope& scope, const std::string& name) const {
    const auto set = scope.element_sets.find(lower_case(name));
    return set != scope.element_sets.end() ? set->second : resolve(scope, name, false);
  }

  void read_set(Scope& scope, const Card& card) {
    const bool is_node = card.keyword == "nset";
    const std::string instance = card.option("instance");
    if (!instance.empty() && scopes_.count(lower_case(instance)) == 0) {
      throw InputError("there is no instance " + quote(instance));
    }
    const Scope& source = instance.empty() ? scope : scopes_.at(lower_case(instance));
    Members members;
    const auto add = [&](const Members& more) { members.insert(members.end(), more.begin(), more.end()); };
    if (is_node && card.options.count("elset") > 0) {
      for (const std::size_t element : resolve_set(source, card.option("elset"))) {
        const std::vector<unsigned> nodes = mesh_.nodes_of(element);
        add({nodes.begin(), nodes.end()});
      }
    }
    for (const Card::Row& row : card.rows) {
      origin_ = row.origin;
      if (card.options.count("generate") > 0) {
        add(generate(source, row, is_node));
        continue;
      }
      for (const std::string& field : row.fields) {
        add(field.empty() ? Members() : resolve(source, field, is_node));
      }
    }
    add_to_set(scope, card, card.keyword, members);
  }

  /// The members whose numbers go from a first to a last by a step. The range may have gaps.
  static Members generate(const Scope& scope, const Card::Row& row, bool is_node) {
    if (row.fields.size() < 2 || row.fields.size() > 3) {
      throw InputError("expected 'first, last, step'");
    }
    const long first = whole_number(row.fields[0]);
    const long last = whole_number(row.fields[1]);
    const long step = row.fields.size() == 3 ? whole_number(row.fields[2]) : 1;
    if (step < 1 || last < first) {
      throw InputError("the range must go upwards");
    }
    const auto is_member = [&](long number) {
      return number >= first && number <= last && (number - first) % step == 0;
    };
    Members members;
    if (is_node) {
      for (const auto& [number, node] : scope.nodes) {
        if (is_member(number)) {
          members.push_back(node);
        }
      }
      return members;
    }
    for (const long number : scope.elements.numbers()) {
      if (is_member(number)) {
        members.push_back(scope.elements.element(number));
      }
    }
    return members;
  }

  /// Among several instances, a name within one serves with the instance's name before it too. Abaqus ignores
  /// letter case, so the first spelling stands for all.
  Groups groups_named(const Scope& scope, const std::string& name) {
    const std::string& spelling = spellings_.emplace(lower_case(name), name).first->second;
    return scope.instance.empty() || instances_.size() == 1
               ? Groups{{spelling}}
               : Groups{{spelling}, {scope.instance + "." + spelling}};
  }

  void add_to_groups(const Members& elements, const Groups& groups) {
    for (const GroupName& group : groups) {
      for (const std::size_t element : elements) {
        mesh_.add_to_group(element, group);
      }
    }
  }

  void add_to_set(Scope& scope, const Card& card, const std::string& kind, const Members& members) {
    const std::string name = card.option(kind);
    if (name.empty()) {
      return;
    }
    Members& set = (kind == "nset" ? scope.node_sets : scope.element_sets)[lower_case(name)];
    set.insert(set.end(), members.begin(), members.end());
    std::sort(set.begin(), set.end());
    set.erase(std::unique(set.begin(), set.end()), set.end());
    if (card.options.count("internal") > 0) {
      return;
    }
    Groups groups = groups_named(scope, name);
    mesh_.declare_group({spellings_.at(lower_case(name))});
    // Gmsh names a physical group that has only a number.
    for (const char* start : {"eb", "physicalline", "physicalcurve", "physicalsurface", "physicalvolume"}) {
      if (const std::optional<long> number = number_after(name, start); number && kind == "elset") {
        groups.insert(GroupName::numbered(*number));
      }
    }
    if (kind == "elset") {
      add_to_groups(members, groups);
      return;
    }
    for (const GroupName& group : groups) {
      mesh_.add_node_set(group, {members.begin(), members.end()});
    }
  }

  void read_surface(Scope& scope, const Card& card) {
    const std::string type = spelled_out(lower_case(card.option("type")),
                                         {"element", "node", "segments", "cylinder", "revolution", "user"});
    const std::string name = card.option("name");
    if (name.empty()) {
      throw InputError("a surface must have a name");
    }
    // These are the shapes of rigid tools, for contact, and no part of the mesh.
    if (type == "segments" || type == "cylinder" || type == "revolution" || type == "user") {
      analytical_surfaces_.insert(quote(name));
      return;
    }
    if (!type.empty() && type != "element" && type != "node") {
      throw InputError("a surface of the type " + quote(card.option("type")) +
                       " is not supported; list its elements or nodes");
    }
    Groups groups = groups_named(scope, name);
    mesh_.declare_group({spellings_.at(lower_case(name))});
    std::string digits = name;
    digits.erase(std::remove_if(digits.begin(), digits.end(), [](char c) { return c < '0' || c > '9'; }),
                 digits.end());
    if (const std::optional<long> number = rim::parse_integer(digits)) {
      groups.insert(GroupName::numbered(*number));
    }
    for (const Card::Row& row : card.rows) {
      origin_ = row.origin;
      const Members members = row.fields.empty() ? Members() : resolve(scope, row.fields[0], type == "node");
      for (const GroupName& group : type == "node" ? groups : Groups()) {
        mesh_.add_node_set(group, {members.begin(), members.end()});
      }
      for (const std::size_t element : type == "node" ? Members() : members) {
        add_to_groups(sides_named(element, row.fields.size() > 1 ? row.fields[1] : ""), groups);
      }
    }
  }

  /// S1 or E1 is the first side; SPOS and SNEG are a shell itself; no name is every free side.
  Members sides_named(std::size_t element, const std::string& name) {
    const std::string label = lower_case(name);
    if (label == "spos" || label == "sneg") {
      return {element};
    }
    const std::optional<long> number = number_after(label, label.rfind('e', 0) == 0 ? "e" : "s");
    const auto count = static_cast<long>(mesh_.kind_of(element).sides().size());
    if (!label.empty() && !(number >= 1 && number <= count)) {
      throw InputError("the element has no side " + quote(name));
    }
    Members sides;
    for (long side = number.value_or(1); side <= number.value_or(count); ++side) {
      if (number || mesh_.is_free(element, side - 1)) {
        sides.push_back(mesh_.add_side(element, side - 1));
      }
    }
    return sides;
  }

  void read_section(Scope& scope, const Card& card) {
    const std::string material = card.option("material");
    if (material.empty()) {  // a composite section names no single material
      return;
    }
    Groups groups = groups_named(outer_, material);
    const std::size_t dash = material.find('-');
    if (const auto number =
            dash == std::string::npos ? std::nullopt : rim::parse_integer(material.substr(dash + 1))) {
      groups.insert(GroupName::numbered(*number));
    }
    add_to_groups(resolve_set(scope, card.option("elset")), groups);
  }

  MeshBuilder mesh_;
  /// Whether the cells so far are axisymmetric. It is empty before the first.
  std::optional<bool> is_axisymmetric_;
  /// The file and line that are being read, for messages.
  std::string origin_ = "line 1";
  std::map<std::string, Cards> parts_;
  std::deque<std::pair<const Card*, Cards>> instances_;
  std::map<std::string, Scope> scopes_;
  Cards outer_cards_;
  Scope outer_;
  std::map<std::string, std::string> spellings_;
  std::set<std::string> analytical_surfaces_;
};

}  // namespace

RawMesh parse_abaqus(const std::string& content, const std::filesystem::path& folder) {
  return AbaqusParser().parse(read_cards(content, folder));
}

}  // namespace steklov
