#include "steklov/condensation/ranks/interface_system.h"

#include <numeric>

#include "steklov/base/sorted.h"

namespace steklov {

InterfaceSystem::InterfaceSystem(const Part& part, const std::vector<unsigned>& names, Front front,
                                 Complex shift)
    : team_(part.team), front_(std::move(front.matrix)) {
  std::vector<unsigned> own_names;
  for (const Key key : front.keys) {
    own_names.push_back(names[unknowns_.emplace_back(unknown_of(key))]);
  }
  const JointNumbering joint(team_, own_names);
  const std::vector<int> place_of = number_by_blocks(joint);
  for (const unsigned place : joint.own_places) {
    places_.push_back(place_of[place]);
  }
  pattern_.size = joint.size();
  const auto add = [&](int row, int column) {
    pattern_.rows.push_back(row + 1);
    pattern_.columns.push_back(column + 1);
  };
  const NamedMatrix& b = part.whole_b;
  for (Index j = 0; team_.is_first() && j < b.matrix.cols(); ++j) {
    for (RealSparseMatrix::InnerIterator entry(b.matrix, j); entry && part.is_shared(b.names[j]); ++entry) {
      if (entry.row() >= j && part.is_shared(b.names[entry.row()])) {
        add(place_of[place_in(joint.names, b.names[entry.row()])],
            place_of[place_in(joint.names, b.names[j])]);
        boundary_terms_.push_back(-shift * entry.value());
      }
    }
  }
  pattern_.rows.reserve(pattern_.rows.size() + front_.entries().size());
  pattern_.columns.reserve(pattern_.rows.capacity());
  for (std::size_t j = 0; j < places_.size(); ++j) {
    for (std::size_t i = j; i < places_.size(); ++i) {
      add(places_[i], places_[j]);
    }
  }
}

std::vector<int> InterfaceSystem::number_by_blocks(const JointNumbering& joint) {
  std::vector<std::array<unsigned, 2>> held;
  for (const unsigned place : joint.own_places) {
    held.push_back({place, static_cast<unsigned>(team_.rank())});
  }
  std::vector<std::vector<unsigned>> holders(joint.size());
  for (const auto& [place, rank] : team_.gather(held)) {
    holders[place].push_back(rank);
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

std::vector<Complex> InterfaceSystem::values() const {
  std::vector<Complex> all = boundary_terms_;
  all.insert(all.end(), front_.entries().data(), front_.entries().data() + front_.entries().size());
  return all;
}

bool InterfaceSystem::is_positive_definite() const {
  std::vector<double> real_parts;
  for (const Complex value : values()) {
    real_parts.push_back(value.real());
  }
  return pattern_.size == 0 || steklov::is_positive_definite(pattern_, std::move(real_parts), team_);
}

bool InterfaceSystem::factorize() {
  return pattern_.size == 0 || !factors_
                                    .emplace(
                                        pattern_, [this] { return values(); }, team_)
                                    .is_singular();
}

void InterfaceSystem::solve(Batch& values) {
  if (!factors_) {
    return;
  }
  Matrix all = Matrix::Zero(pattern_.size, values.rows());
  all(places_, Eigen::all) = values(Eigen::all, unknowns_).transpose();
  team_.add_up(all, false);
  Matrix none;
  factors_->solve(team_.is_first() ? all : none);
  team_.broadcast(all.data(), all.size());
  values(Eigen::all, unknowns_) = all(places_, Eigen::all).transpose();
}

}  // namespace steklov
