#include "steklov/condensation/ranks/part.h"

#include <cassert>
#include <numeric>

#include "steklov/base/sorted.h"
#include "steklov/condensation/frontal/restriction.h"
#include "steklov/condensation/frontal/subtree_of.h"

namespace steklov {

Part::Part(const Team& team, const CellMatrices& all, CellTree whole_tree)
    : team(team),
      cells(all),
      tree(std::move(whole_tree)),
      names(all.n_unknowns()),
      is_spread_(false),
      is_foreign_(names.size()) {
  std::iota(names.begin(), names.end(), 0);
  if (team.size() == 1) {
    return;
  }
  const double fingerprint = static_cast<double>(names.size()) + 1.0 / static_cast<double>(tree.order.size());
  if (team.max(fingerprint) != -team.max(-fingerprint)) {
    throw std::runtime_error(
        "the processes have come to different meshes; give them the same processor type and number of "
        "threads");
  }
  std::vector<int> numbers(tree.order.size(), -1);
  std::vector<bool> is_here(names.size());
  for (std::size_t position = 0; position < tree.order.size(); ++position) {
    const unsigned cell = tree.order[position];
    const bool is_own = static_cast<int>(position * team.size() / tree.order.size()) == team.rank();
    numbers[cell] = is_own ? static_cast<int>(cell) : -1;
    for (const unsigned unknown : all.unknowns(cell)) {
      (is_own ? is_here : is_foreign_)[unknown] = true;
    }
  }
  for (const unsigned unknown : names) {
    if (is_here[unknown] && is_foreign_[unknown]) {
      shared.push_back(unknown);
      is_foreign_[unknown] = false;
    }
  }
  tree = subtree_of(tree, numbers);
  announce_shared();
}

Part::Part(const Team& team, const CellMatrices& own, CellTree tree, std::vector<unsigned> names,
           const std::vector<bool>& is_shared)
    : team(team),
      cells(own),
      tree(std::move(tree)),
      names(std::move(names)),
      is_spread_(true),
      is_foreign_(is_shared.size()) {
  assert(is_shared.size() == own.n_unknowns() && this->names.size() == own.n_unknowns());
  assert(std::is_sorted(this->names.begin(), this->names.end()));
  for (unsigned unknown = 0; unknown < is_shared.size(); ++unknown) {
    if (is_shared[unknown]) {
      shared.push_back(unknown);
    }
  }
  announce_shared();
}

void Part::announce_shared() {
  std::vector<std::array<unsigned, 2>> held;
  held.reserve(shared.size());
  for (const unsigned unknown : shared) {
    held.push_back({names[unknown], static_cast<unsigned>(team.rank())});
  }
  for (const auto& [name, rank] : team.gather(held)) {
    shared_names_.push_back(name);
    if (const auto unknown = number_of(name); unknown && static_cast<int>(rank) < team.rank()) {
      repeated.push_back(*unknown);
    }
  }
  shared_names_ = sorted_set(std::move(shared_names_));
  repeated = sorted_set(std::move(repeated));
  assert(std::includes(shared.begin(), shared.end(), repeated.begin(), repeated.end()));
}

NamedMatrix Part::whole_b() const {
  RealSparseMatrix b = cells.boundary_matrix();
  if (is_spread_) {
    std::vector<Eigen::Triplet<double>> entries;
    for (Index j = 0; j < b.cols(); ++j) {
      for (RealSparseMatrix::InnerIterator entry(b, j); entry; ++entry) {
        entries.emplace_back(names[entry.row()], names[j], entry.value());
      }
    }
    entries = team.gather(entries);
    const auto size = static_cast<Index>(team.max(names.empty() ? 0 : names.back())) + 1;
    b.resize(size, size);
    b.setFromTriplets(entries.begin(), entries.end());
  }
  const std::vector<unsigned> boundary = support(b);
  return {boundary, restricted(b, boundary)};
}

Matrix Part::completed(Matrix values) const {
  if (!is_spread_) {
    values(repeated, Eigen::all).setZero();
    team.add_up(values);
  }
  return values;
}

RealSparseMatrix Part::own_entries(const NamedMatrix& b) const {
  std::vector<std::optional<unsigned>> numbers(b.names.size());
  std::transform(b.names.begin(), b.names.end(), numbers.begin(),
                 [&](unsigned name) { return number_of(name); });
  std::vector<Eigen::Triplet<double>> entries;
  for (Index j = 0; j < b.matrix.cols(); ++j) {
    for (RealSparseMatrix::InnerIterator entry(b.matrix, j); entry && numbers[j]; ++entry) {
      if (numbers[entry.row()] && !(is_shared(b.names[j]) && is_shared(b.names[entry.row()]))) {
        entries.emplace_back(*numbers[entry.row()], *numbers[j], entry.value());
      }
    }
  }
  RealSparseMatrix own(static_cast<Index>(names.size()), static_cast<Index>(names.size()));
  own.setFromTriplets(entries.begin(), entries.end());
  return own;
}

std::vector<unsigned> Part::names_of(const std::vector<unsigned>& unknowns) const {
  std::vector<unsigned> found(unknowns.size());
  std::transform(unknowns.begin(), unknowns.end(), found.begin(),
                 [&](unsigned unknown) { return names[unknown]; });
  return found;
}

std::optional<unsigned> Part::number_of(unsigned name) const {
  const unsigned unknown = place_in(names, name);
  return unknown < names.size() && names[unknown] == name && !is_foreign_[unknown] ? std::optional(unknown)
                                                                                   : std::nullopt;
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
