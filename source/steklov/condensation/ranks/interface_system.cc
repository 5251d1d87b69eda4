#include "steklov/condensation/ranks/interface_system.h"

#include <numeric>

#include <malloc.h>
#include <rim/dense_pencil.h>

#include "steklov/base/sorted.h"

namespace steklov {

InterfaceSystem::InterfaceSystem(const Part& part, const BoundaryMatrix& b,
                                 const std::vector<unsigned>& global_indices, std::vector<Front> fronts,
                                 Complex shift)
    : communicator_(part.communicator) {
  std::vector<unsigned> own_indices;
  std::size_t entries = 0;
  for (const Front& front : fronts) {
    for (const Key key : front.keys) {
      own_indices.push_back(global_indices[unknowns_.emplace_back(unknown_of(key))]);
    }
    entries += front.matrix.entries().size();
  }
  const JointNumbering joint(communicator_, own_indices);
  const std::vector<int> place_of = number_by_blocks(joint, fronts);
  for (const unsigned place : joint.own_places) {
    places_.push_back(place_of[place]);
  }
  pattern_.size = joint.size();
  const auto add = [&](int row, int column) {
    pattern_.rows.push_back(row + 1);
    pattern_.columns.push_back(column + 1);
  };
  for (Index j = 0; communicator_.is_first() && j < b.matrix.cols(); ++j) {
    for (RealSparseMatrix::InnerIterator entry(b.matrix, j); entry && part.is_shared(b.global_indices[j]);
         ++entry) {
      if (entry.row() >= j && part.is_shared(b.global_indices[entry.row()])) {
        add(place_of[place_in(joint.global_indices, b.global_indices[entry.row()])],
            place_of[place_in(joint.global_indices, b.global_indices[j])]);
        values_->push_back(-shift * entry.value());
      }
    }
  }
  pattern_.rows.reserve(values_->size() + entries);
  pattern_.columns.reserve(values_->size() + entries);
  values_->reserve(values_->size() + entries);
  const int* place = places_.data();
  for (Front& front : fronts) {
    const LowerTriangle matrix = std::move(front.matrix);
    values_->insert(values_->end(), matrix.entries().data(),
                    matrix.entries().data() + matrix.entries().size());
    for (std::size_t j = 0; j < front.keys.size(); ++j) {
      for (std::size_t i = j; i < front.keys.size(); ++i) {
        add(place[i], place[j]);
      }
    }
    place += front.keys.size();
  }
}

std::vector<int> InterfaceSystem::number_by_blocks(const JointNumbering& joint,
                                                   const std::vector<Front>& fronts) {
  std::vector<std::array<unsigned, 2>> held;
  for (std::size_t front = 0; front < fronts.size(); ++front) {
    for (std::size_t i = 0; i < fronts[front].keys.size(); ++i) {
      held.push_back({joint.own_places[held.size()],
                      static_cast<unsigned>(front * communicator_.size() + communicator_.rank())});
    }
  }
  std::vector<std::vector<unsigned>> holders(joint.size());
  for (const auto& [place, holder] : communicator_.gather(held)) {
    holders[place].push_back(holder);
  }
  std::vector<int> order(joint.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return holders[a] < holders[b]; });
  std::vector<int> places(order.size());
  for (int place = 0; place < joint.size(); ++place) {
    places[order[place]] = place;
    if (place == 0 || holders[order[place]] != holders[order[place - 1]]) {
      pattern_.block_starts.push_back(place + 1);
    }
  }
  pattern_.block_starts.push_back(static_cast<int>(joint.size()) + 1);
  return places;
}

bool InterfaceSystem::is_positive_definite() const {
  std::vector<double> real_parts;
  for (const Complex value : *values_) {
    real_parts.push_back(value.real());
  }
  return pattern_.size == 0 || steklov::is_positive_definite(pattern_, std::move(real_parts), communicator_);
}

bool InterfaceSystem::factorize() {
  if (pattern_.size == 0) {
    return true;
  }
  if (communicator_.size() == 1) {
    Matrix dense = Matrix::Zero(pattern_.size, pattern_.size);
    for (std::size_t i = 0; i < values_->size(); ++i) {
      dense(pattern_.rows[i] - 1, pattern_.columns[i] - 1) =
          dense(pattern_.columns[i] - 1, pattern_.rows[i] - 1) = (*values_)[i];
    }
    factors_ = rim::factorize_dense(std::move(dense));
    return factors_ != nullptr;
  }
  constexpr Index large = 1000;  // a root front of 16 MB
  if (pattern_.size > large) {
    malloc_trim(0);  // MUMPS's few large arrays cannot use the holes that the merges have left
  }
  factors_ = std::make_unique<Mumps>(
      pattern_, [this] { return values_; }, communicator_);
  return !static_cast<const Mumps&>(*factors_).is_singular();
}

void InterfaceSystem::solve(Batch& values) const {
  if (!factors_) {
    return;
  }
  Matrix all = Matrix::Zero(pattern_.size, values.rows());
  all(places_, Eigen::all) = values(Eigen::all, unknowns_).transpose();
  communicator_.add_up(all, false);
  factors_->solve(all);
  communicator_.broadcast(all.data(), all.size());
  values(Eigen::all, unknowns_) = all(places_, Eigen::all).transpose();
}

}  // namespace steklov
