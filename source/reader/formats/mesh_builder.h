#pragma once

#include <deque>

#include "steklov/mesh/elements/elements.h"

namespace steklov {

/// Collects nodes, elements and groups in the order in which a file gives them. It throws InputError with the
/// cause alone; `with_line` adds the place.
class MeshBuilder {
 public:
  /// A file's own numbers for nodes. An Abaqus file has such a table for each part.
  using NodeNumbers = std::unordered_map<long, unsigned>;

  void add_node(NodeNumbers& numbers, long number, const Point& point);
  static unsigned node(const NodeNumbers& numbers, long number);

  /// The kind for a key of the reader's choice. `make` is called once for each key.
  const ElementKind& kind(const std::string& key, const std::function<ElementKind()>& make);
  /// The straight or standard quadratic element with so many nodes, or else Gmsh's: it writes its higher
  /// orders under the name of the straight element.
  const ElementKind& kind_with(unsigned dimension, unsigned corners, std::size_t nodes);

  /// The kind must be this builder's. Returns the element's index.
  std::size_t add_element(const ElementKind& kind, long number, const std::vector<unsigned>& nodes);
  /// Adds one side of an element as an element of its own.
  std::size_t add_side(std::size_t element, unsigned side);
  /// Whether no other element so far has that side.
  bool is_free(std::size_t element, unsigned side);
  const ElementKind& kind_of(std::size_t element) const { return *elements_[element].kind; }
  std::vector<unsigned> nodes_of(std::size_t element) const;

  /// The mesh gets a warning if nothing joins a group of this name.
  void declare_group(const GroupName& name) { declared_.insert(name); }
  void add_to_group(std::size_t element, const GroupName& group);
  /// Sets of one name are joined. One is left out if sides have a group of its name: Gmsh lists their nodes
  /// under it too, and those may span further sides.
  void add_node_set(const GroupName& name, const std::vector<unsigned>& nodes);

  RawMesh finish();

 private:
  struct Element {
    const ElementKind* kind;
    std::size_t number;
    std::size_t first_node;
    unsigned label;
  };

  std::vector<unsigned> corners_of(std::size_t element, unsigned side) const;
  void warn_of_empty_groups();

  RawMesh mesh_;
  std::map<std::string, ElementKind> kinds_;
  std::deque<Element> elements_;
  std::vector<unsigned> nodes_;
  std::map<GroupName, std::vector<unsigned>> node_sets_;
  Groups declared_;
  /// How many of the first `n_counted_` elements have each side.
  ByPointSet<unsigned> side_uses_;
  std::size_t n_counted_ = 0;
  Labels labels_;
  /// The label that results from adding a group to a label.
  std::map<std::pair<unsigned, GroupName>, unsigned> extensions_;
};

/// Elements by the numbers that a file gives them. A number may be repeated, as long as no group cites it.
class ElementNumbers {
 public:
  void add(long number, std::size_t element) { elements_.emplace(number, element); }
  std::vector<long> numbers() const;
  std::size_t element(long number) const;

 private:
  std::unordered_multimap<long, std::size_t> elements_;
};

}  // namespace steklov
