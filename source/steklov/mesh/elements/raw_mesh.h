#pragma once

#include <map>
#include <set>

#include "rim/support/text_file.h"
#include "steklov/mesh/elements/element_kind.h"
#include "steklov/mesh/simplex/bulges.h"

namespace steklov {

/// What a file calls a group of elements: a name or a number. A name may consist of digits.
struct GroupName {
  static GroupName numbered(long number) { return {std::to_string(number), true}; }

  bool operator<(const GroupName& other) const {
    return word != other.word ? word < other.word : !is_number && other.is_number;
  }
  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& word& is_number;
  }

  std::string word;
  bool is_number = false;
};
using Groups = std::set<GroupName>;

inline const std::string sheet_name = "sheet";

/// A mesh as a file or a generator gives it, unchecked.
struct RawMesh {
  /// Elements of one kind in the same groups.
  struct Block : ElementKind {
    template <typename Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& dimension& corners& order& reference_nodes& groups& nodes& numbers;
    }

    Groups groups;
    /// Indices into `points`, element after element.
    std::vector<unsigned> nodes;
    /// What the file calls each element.
    std::vector<std::size_t> numbers;
  };

  /// A set of nodes names the sides that have all their corners in it.
  struct NodeSet {
    template <typename Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& name& nodes;
    }

    GroupName name;
    std::vector<unsigned> nodes;
  };

  /// An edge on a curve of a plane CAD model, with points that give the curve to rounding.
  struct ModelEdge {
    template <typename Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& start& end& samples;
    }

    Point start;
    Point end;
    std::vector<Point> samples;
  };

  /// Adds a straight element whose one group has this number.
  void add_element(unsigned dimension, const std::vector<unsigned>& corners, unsigned group,
                   std::size_t number);
  void warn_of_empty_group(const std::string& name) {
    warnings.push_back("the group " + rim::quote(name) + " is empty");
  }
  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& points& point_numbers& blocks& node_sets& model_edges& bulges& distance_from_model& remark&
        warnings& is_generated& has_sheets& is_axisymmetric& far_centre& far_radius& metres;
  }

  std::vector<Point> points;
  /// What the file calls each point.
  std::vector<long> point_numbers;
  std::vector<Block> blocks;
  std::vector<NodeSet> node_sets;
  std::vector<ModelEdge> model_edges;
  /// The displacements that make straight tetrahedra follow a CAD model, by the numbers of the points.
  Bulges bulges;
  /// The mean distance of the faces from a curved surface of a CAD model, on the worst surface.
  double distance_from_model = 0;
  /// A choice of the reader's that the user should hear of, such as the array that gave the groups.
  std::string remark;
  std::vector<std::string> warnings;
  /// The cells fill a polyhedron that has been checked, so they need no search for overlaps and contacts.
  bool is_generated = false;
  /// The group `sheet_name` holds a model's surfaces that bound no solid. They are always cut open.
  bool has_sheets = false;
  /// The file says that its cells are the section of a solid.
  bool is_axisymmetric = false;
  /// The far sphere around a model whose exterior was meshed. Otherwise the radius is 0.
  Point far_centre{};
  double far_radius = 0;
  /// The unit of length in metres, or 0 if the file states none.
  double metres = 0;
  /// A hash of all of the above, if that has come from a reader.
  std::string fingerprint;

 private:
  /// Where `add_element` puts each dimension, number of corners and group.
  std::map<std::tuple<unsigned, std::size_t, unsigned>, std::size_t> added_blocks_;
};

}  // namespace steklov
