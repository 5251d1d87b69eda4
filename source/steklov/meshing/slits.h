#pragma once

#include <boost/pending/disjoint_sets.hpp>
#include <functional>
#include <optional>

#include "steklov/mesh/elements/elements.h"

namespace steklov {

/// The sides between two cells that are to be cut open, by their corners.
using Slits = std::set<PointSet>;

/// How the cells around each vertex, edge and side of a slit still hang together when it is cut open. Cells
/// that uncut sides join around such a part form a *fan*. Each fan of a vertex needs its own copy of that
/// vertex.
class Fans {
 public:
  /// Corners are in deal.II's order.
  using Cells = std::vector<std::vector<unsigned>>;

  Fans(const Cells& cells, unsigned dimension,
       const std::function<bool(const std::vector<unsigned>&)>& is_cut);

  /// A number for the fan in which a cell lies at one of its vertices. Empty if no slit has that vertex.
  std::optional<std::size_t> at(std::size_t cell, unsigned vertex);
  /// The edges, or else the sides, that copies of the vertices would not part, since all their corners lie on
  /// the rim of a slit. Each needs a vertex inside it.
  std::vector<std::vector<unsigned>> pinched_parts();

 private:
  std::size_t fan_of(std::size_t cell, const std::vector<unsigned>& part);

  /// A number for each part of a slit, by its ascending corners, together with a cell around it.
  std::map<std::pair<std::vector<unsigned>, std::size_t>, std::size_t> numbers_;
  boost::disjoint_sets_with_storage<> fans_;
};

}  // namespace steklov
