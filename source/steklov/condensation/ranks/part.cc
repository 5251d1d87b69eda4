#include "steklov/condensation/ranks/part.h"

#include <cassert>
#include <numeric>

#include "steklov/base/sorted.h"
#include "steklov/condensation/frontal/restriction.h"
#include "steklov/condensation/frontal/subtree_of.h"

namespace steklov {

Part::Part(const Communicator& communicator, const CellMatrices& all, CellTree whole_tree)
    : communicator(communicator),
      cells(all),
      tree(std::move(whole_tree)),
      global_indices(all.n_unknowns()),
      is_spread_(false),
      is_foreign_(global_indices.size()) {
  std::iota(global_indices.begin(), global_indices.end(), 0);
  if (communicator.size() == 1) {
    return;
  }
  const double fingerprint =
      static_cast<double>(global_indices.size()) + 1.0 / static_cast<double>(tree.order.size());
  if (communicator.max(fingerprint) != -communicator.max(-fingerprint)) {
    throw std::runtime_error(
        "the processes have come to different meshes; give them the same processor type and number of "
        "threads");
  }
  std::vector<int> numbers(tree.order.size(), -1);
  std::vector<bool> is_here(global_indices.size());
  for (std::size_t position = 0; position < tree.order.size(); ++position) {
    const unsigned cell = tree.order[position];
    const bool is_own =
        static_cast<int>(position * communicator.size() / tree.order.size()) == communicator.rank();
    numbers[cell] = is_own ? static_cast<int>(cell) : -1;
    for (const unsigned unknown : all.unknowns(cell)) {
      (is_own ? is_here : is_foreign_)[unknown] = true;
    }
  }
  for (const unsigned unknown : global_indices) {
    if (is_here[unknown] && is_foreign_[unknown]) {
      shared.push_back(unknown);
      is_foreign_[unknown] = false;
    }
  }
  tree = subtree_of(tree, numbers);
  announce_shared();
}

Part::Part(const Communicator& communicator, const CellMatrices& own, CellTree tree,
           std::vector<unsigned> global_indices, const std::vector<bool>& is_shared)
    : communicator(communicator),
      cells(own),
      tree(std::move(tree)),
      global_indices(std::move(global_indices)),
      is_spread_(true),
      is_foreign_(is_shared.size()) {
  assert(is_shared.size() == own.n_unknowns() && this->global_indices.size() == own.n_unknowns());
  assert(std::is_sorted(this->global_indices.begin(), this->global_indices.end()));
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
    held.push_back({global_indices[unknown], static_cast<unsigned>(communicator.rank())});
  }
  for (const auto& [global_index, rank] : communicator.gather(held)) {
    shared_indices_.push_back(global_index);
    if (const auto unknown = local_index_of(global_index);
        unknown && static_cast<int>(rank) < communicator.rank()) {
      repeated.push_back(*unknown);
    }
  }
  shared_indices_ = sorted_set(std::move(shared_indices_));
  repeated = sorted_set(std::move(repeated));
  assert(std::includes(shared.begin(), shared.end(), repeated.begin(), repeated.end()));
}

BoundaryMatrix Part::whole_b() const {
  RealSparseMatrix b = cells.boundary_matrix();
  if (is_spread_) {
    std::vector<Eigen::Triplet<double>> entries;
    for (Index j = 0; j < b.cols(); ++j) {
      for (RealSparseMatrix::InnerIterator entry(b, j); entry; ++entry) {
        entries.emplace_back(global_indices[entry.row()], global_indices[j], entry.value());
      }
    }
    entries = communicator.gather(entries);
    const auto size =
        static_cast<Index>(communicator.max(global_indices.empty() ? 0 : global_indices.back())) + 1;
    b.resize(size, size);
    b.setFromTriplets(entries.begin(), entries.end());
  }
  const std::vector<unsigned> boundary = support(b);
  return {boundary, restricted(b, boundary)};
}

Matrix Part::completed(Matrix values) const {
  if (!is_spread_) {
    values(repeated, Eigen::all).setZero();
    communicator.add_up(values);
  }
  return values;
}

RealSparseMatrix Part::own_entries(const BoundaryMatrix& b) const {
  std::vector<std::optional<unsigned>> numbers(b.global_indices.size());
  std::transform(b.global_indices.begin(), b.global_indices.end(), numbers.begin(),
                 [&](unsigned global_index) { return local_index_of(global_index); });
  std::vector<Eigen::Triplet<double>> entries;
  for (Index j = 0; j < b.matrix.cols(); ++j) {
    for (RealSparseMatrix::InnerIterator entry(b.matrix, j); entry && numbers[j]; ++entry) {
      if (numbers[entry.row()] &&
          !(is_shared(b.global_indices[j]) && is_shared(b.global_indices[entry.row()]))) {
        entries.emplace_back(*numbers[entry.row()], *numbers[j], entry.value());
      }
    }
  }
  RealSparseMatrix own(static_cast<Index>(global_indices.size()), static_cast<Index>(global_indices.size()));
  own.setFromTriplets(entries.begin(), entries.end());
  return own;
}

std::vector<unsigned> Part::global_indices_of(const std::vector<unsigned>& unknowns) const {
  std::vector<unsigned> found(unknowns.size());
  std::transform(unknowns.begin(), unknowns.end(), found.begin(),
                 [&](unsigned unknown) { return global_indices[unknown]; });
  return found;
}

std::optional<unsigned> Part::local_index_of(unsigned global_index) const {
  const unsigned unknown = place_in(global_indices, global_index);
  return unknown < global_indices.size() && global_indices[unknown] == global_index && !is_foreign_[unknown]
             ? std::optional(unknown)
             : std::nullopt;
}

bool Part::is_shared(unsigned global_index) const {
  return std::binary_search(shared_indices_.begin(), shared_indices_.end(), global_index);
}

JointNumbering::JointNumbering(const Communicator& communicator, const std::vector<unsigned>& own_indices)
    : global_indices(sorted_set(communicator.gather(own_indices))) {
  for (const unsigned global_index : own_indices) {
    own_places.push_back(place_in(global_indices, global_index));
  }
}

RealSparseMatrix JointNumbering::embedded(const BoundaryMatrix& b) const {
  std::vector<unsigned> places;
  for (const unsigned global_index : b.global_indices) {
    places.push_back(place_in(global_indices, global_index));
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
