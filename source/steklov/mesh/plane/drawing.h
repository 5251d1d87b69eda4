#pragma once

#include <optional>

#include "steklov/mesh/plane/arc.h"

namespace steklov {

/// The lines of a plane domain: its boundary, the interfaces of its materials, and the shapes that lie in it.
struct Drawing {
  /// What lies on one side of a line.
  struct Bank {
    /// Empty outside the domain and in a hole.
    std::optional<unsigned> material;
    /// The boundary part that the cells on this side see, if the line bounds them.
    std::optional<unsigned> part;
  };

  struct Line {
    Arc arc;
    /// Indices into `points`.
    unsigned from;
    unsigned to;
    Bank left;
    /// For a shape, which has its inside on the left, the material here is whatever surrounds it.
    Bank right;
    /// Into `names`.
    unsigned name;
    bool is_shape;
  };

  /// One closed figure, in either orientation: a name and a boundary part for each arc.
  struct Loop {
    std::vector<Arc> arcs;
    std::vector<std::string> names;
    std::vector<unsigned> parts;

    void append(const std::vector<Arc>& more, const std::string& name, unsigned part = 0);
  };

  enum class Role { border, inclusion, hole };
  void add(const Loop& loop, Role role, unsigned material = 0);

  /// Cuts a line in two at a fraction of its chord. The second half goes to the end of the list.
  void split(std::size_t line, double fraction);
  /// The diagonal of the box around the points, and its centre.
  std::pair<double, Complex> extent() const;

  std::vector<Complex> points;
  std::vector<Line> lines;
  /// For messages, such as "the inclusion 'rod'".
  std::vector<std::string> names;
};

/// How far arcs may turn: a seventh of a circle for cells of high degree, and half of that otherwise.
constexpr double most_turn(bool few_cells) {
  return few_cells ? 0.9 : 0.45;
}

/// The longest side of a triangle, as a share of the drawing's extent.
constexpr double relative_size(bool few_cells) {
  return few_cells ? 1 : 0.25;
}

/// Splits curved lines until the chords lie to each other as the lines do. Throws InputError for lines that
/// cross, touch or form a cusp.
void separate(Drawing& drawing);

std::string describe(Complex point);

}  // namespace steklov
