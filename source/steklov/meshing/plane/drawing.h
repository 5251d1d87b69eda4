#pragma once

#include <optional>

#include "steklov/meshing/plane/arc.h"

namespace steklov {

/// The lines of a plane domain: its boundary, the interfaces of its materials, and the shapes that lie in it.
struct Drawing {
  /// What a line belongs to. Where two lines become one, the earlier role stays.
  enum class Role { border, hole, slit, inclusion };

  /// What lies on one side of a line.
  struct Bank {
    /// The domain's own material beside a border. It is empty outside the domain.
    std::optional<unsigned> material;
    /// The boundary part that the cells on this side see, if the line bounds them.
    std::optional<unsigned> part;
    /// The shapes that begin here, as indices.
    std::vector<unsigned> shapes{};
  };

  struct Line {
    Arc arc;
    /// Indices into `points`.
    unsigned from;
    unsigned to;
    Bank left;
    Bank right;
    /// An index into `names`.
    unsigned name;
    /// The interfaces of the domain's own materials count as its border.
    Role role;
  };

  struct Shape {
    /// The shape's material, which is empty for a hole.
    std::optional<unsigned> material;
    double area;
    unsigned name;
  };

  /// One closed figure, in either orientation: a name and a boundary part for each arc.
  struct Loop {
    std::vector<Arc> arcs;
    std::vector<std::string> names;
    std::vector<unsigned> parts;

    void append(const std::vector<Arc>& more, const std::string& name, unsigned part = 0);
  };

  void add(const Loop& loop, Role role, unsigned material = 0);
  /// Adds a circular border around all else, with this material inside it.
  void add_circle(Complex centre, double radius, double most_turn, const std::string& name, unsigned part,
                  unsigned material);
  /// Adds a slit, both of whose banks belong to the part.
  void add_slit(const std::vector<Arc>& arcs, const std::string& name, unsigned part);

  /// Cuts a line in two at a fraction of its chord. The second half goes to the end of the list.
  void split(std::size_t line, double fraction);
  /// Gives each point i the number `targets[i]`, and bends its lines there. Points without a line are
  /// dropped.
  void join_points(const std::vector<unsigned>& targets);
  /// Points along all lines, with their ends.
  std::vector<Complex> samples() const;
  /// The diagonal of the box around the points, and its centre.
  std::pair<double, Complex> extent() const;

  std::vector<Complex> points;
  std::vector<Line> lines;
  std::vector<Shape> shapes;
  /// The lines' names for messages, such as "the inclusion 'rod'".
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

/// What lies closer than this share of the extent is meant to meet. It allows for numbers with ten digits.
constexpr double meeting = 1e-10;

std::string describe(Complex point);

}  // namespace steklov
