#pragma once

#include <vector>

namespace steklov {

/// A spanning forest of a mesh's vertices and lines, in which all Dirichlet parts together are one root. It
/// takes lines of the Steklov boundary wherever it can, so that it spans each connected component of that
/// boundary by itself.
class SpanningTree {
 public:
  /// A line of several kinds is of the first.
  enum class Kind : char { dirichlet, steklov, other };
  struct Line {
    unsigned low;
    unsigned high;
    Kind kind;
    bool is_in_tree = false;
  };
  enum class Vertex : char {
    unreached,
    root,
    /// Where the tree enters a connected component of the Steklov boundary that holds no root.
    entry,
    plain
  };

  explicit SpanningTree(std::vector<Line> lines);

  const Line& line(unsigned first, unsigned second) const;
  Vertex vertex(unsigned number) const { return vertices_[place_of(number)]; }

 private:
  unsigned place_of(unsigned number) const;

  std::vector<Line> lines_;
  /// The vertices' numbers in ascending order.
  std::vector<unsigned> numbers_;
  std::vector<Vertex> vertices_;
};

}  // namespace steklov
