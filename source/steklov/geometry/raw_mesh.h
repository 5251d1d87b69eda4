#pragma once

#include <steklov/types.h>

#include <vector>

namespace steklov {

/// A mesh as a file or a generator gives it, unchecked.
struct RawMesh {
  /// Elements of one kind with the same names.
  struct Block {
    bool is_simplex() const { return corners == dimension + 1; }
    std::size_t nodes_per_element() const { return reference_nodes.size(); }

    template <typename Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& dimension& corners& order& names& reference_nodes& nodes& numbers;
    }

    unsigned dimension = 0;
    /// An element's first nodes are its corners. A quadrilateral's go round; a hexahedron has two such
    /// layers.
    unsigned corners = 0;
    unsigned order = 1;
    std::vector<std::string> names;
    /// Where each node lies in the reference element. Only curved elements use the values.
    std::vector<Point> reference_nodes;
    /// Indices into `points`, element after element.
    std::vector<unsigned> nodes;
    /// What the file calls each element.
    std::vector<std::size_t> numbers;
  };

  template <typename Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& points& blocks;
  }

  std::vector<Point> points;
  std::vector<Block> blocks;
};

/// Runs a reader in a child process with limited memory, since mesh libraries crash on damaged input.
/// Throws InputError with the reader's message, or with the way it ended.
RawMesh read_in_child_process(const std::function<RawMesh()>& reader);

}  // namespace steklov
