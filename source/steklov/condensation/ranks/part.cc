#include "steklov/condensation/ranks/part.h"

#include "steklov/base/sorted.h"

namespace steklov {

Part::Part(const Team& team, const CellMatrices& cells, CellTree tree, std::vector<unsigned> names,
           const std::vector<bool>& is_shared, NamedMatrix b)
    : team(team), tree(std::move(tree)), names(std::move(names)), cells_(cells) {
  whole_b.names = std::move(b.names);
  whole_b.matrix.swap(b.matrix);  // Eigen would copy it
  std::vector<std::array<unsigned, 2>> held;
  for (unsigned unknown = 0; unknown < is_shared.size(); ++unknown) {
    if (is_shared[unknown]) {
      shared.push_back(unknown);
      held.push_back({this->names[unknown], static_cast<unsigned>(team.rank())});
    }
  }
  for (const auto& [name, rank] : team.gather(held)) {
    shared_names_.push_back(name);
    if (static_cast<int>(rank) < team.rank() && has(name)) {
      repeated.push_back(place_in(this->names, name));
    }
  }
  shared_names_ = sorted_set(std::move(shared_names_));
  repeated = sorted_set(std::move(repeated));
}

RealSparseMatrix Part::boundary_matrix() const {
  std::vector<Eigen::Triplet<double>> entries;
  for (Index j = 0; j < whole_b.matrix.cols(); ++j) {
    const unsigned column = whole_b.names[j];
    for (RealSparseMatrix::InnerIterator entry(whole_b.matrix, j); entry && has(column); ++entry) {
      if (const unsigned row = whole_b.names[entry.row()];
          has(row) && !(is_shared(row) && is_shared(column))) {
        entries.emplace_back(place_in(names, row), place_in(names, column), entry.value());
      }
    }
  }
  const auto size = static_cast<Index>(names.size());
  RealSparseMatrix b(size, size);
  b.setFromTriplets(entries.begin(), entries.end());
  return b;
}

std::vector<unsigned> Part::names_of(const std::vector<unsigned>& unknowns) const {
  std::vector<unsigned> found(unknowns.size());
  std::transform(unknowns.begin(), unknowns.end(), found.begin(),
                 [&](unsigned unknown) { return names[unknown]; });
  return found;
}

bool Part::has(unsigned name) const {
  return std::binary_search(names.begin(), names.end(), name);
}

bool Part::is_shared(unsigned name) const {
  return std::binary_search(shared_names_.begin(), shared_names_.end(), name);
}

JointNumbering::JointNumbering(const Team& team, const std::vector<unsigned>& own_names)
    : names(sorted_set(team.gather(own_names))) {
  for (const unsigned name : own_names) {
    own_places.push_back(place_in(names, name));
  }
}

RealSparseMatrix JointNumbering::embedded(const NamedMatrix& b) const {
  std::vector<unsigned> places;
  for (const unsigned name : b.names) {
    places.push_back(place_in(names, name));
  }
  RealSparseMatrix result(size(), size());
  result.reserve(b.matrix.nonZeros());
  for (Index j = 0, next = 0; j < size(); ++j) {
    result.startVec(j);
    if (next < b.matrix.cols() && places[next] == j) {
      for (RealSparseMatrix::InnerIterator entry(b.matrix, next++); entry; ++entry) {
        result.insertBack(places[entry.row()], j) = entry.value();
      }
    }
  }
  result.finalize();
  return result;
}

}  // namespace steklov
