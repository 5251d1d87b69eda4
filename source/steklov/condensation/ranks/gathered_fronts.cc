#include "steklov/condensation/ranks/gathered_fronts.h"

#include <numeric>

#include "steklov/condensation/frontal/bisection.h"
#include "steklov/condensation/frontal/elimination.h"

namespace steklov {

GatheredFronts::GatheredFronts(const Part& part, SchurExtractor::Factors factors, const Progress& progress)
    : part_(part), b_(part.whole_b()), factors_(FactorTree::for_extension(factors)) {
  Front front;
  if (!part.tree.order.empty()) {
    Eliminator eliminator(part.cells, part.tree, progress);
    for (const unsigned unknown : part.shared) {
      eliminator.leave(unknown);
    }
    for (const unsigned global_index : b_.global_indices) {
      if (const auto unknown = part.local_index_of(global_index)) {
        eliminator.leave(*unknown);
      }
    }
    const rim::SerialBlas serial;
    front = eliminator.reduce(eliminator.root(), factors_.get());
  }
  std::transform(front.keys.begin(), front.keys.end(), std::back_inserter(own_unknowns_), unknown_of);
  joint_.emplace(part.communicator, part.global_indices_of(own_unknowns_));
  std::vector<Index> own_size;
  if (!front.keys.empty()) {
    own_size.push_back(front.matrix.size());
  }
  sizes_ = part.communicator.gather(own_size, false);
  places_ = part.communicator.gather(joint_->own_places, false);
  const Matrix& own = front.matrix.entries();
  entries_ = part.communicator.gather(std::vector<Complex>(own.data(), own.data() + own.size()), false);
}

IndexView GatheredFronts::unknowns(std::size_t cell) const {
  const unsigned* first = places_.data() + std::accumulate(sizes_.begin(), sizes_.begin() + cell, Index{0});
  return {first, first + sizes_[cell]};
}

void GatheredFronts::compute(std::size_t cell, Eigen::Map<Matrix> matrix) const {
  const Complex* next = entries_.data();
  for (std::size_t before = 0; before < cell; ++before) {
    next += sizes_[before] * (sizes_[before] + 1) / 2;
  }
  for (Index j = 0; j < matrix.cols(); next += matrix.rows() - j++) {
    std::copy_n(next, matrix.rows() - j, &matrix(j, j));
  }
  matrix.triangularView<Eigen::StrictlyUpper>() = matrix.transpose();
}

CellTree GatheredFronts::tree() const {
  CoarseCells row;
  for (std::size_t cell = 0; cell < n_cells(); ++cell) {
    row.centers.push_back({static_cast<double>(cell)});
    row.neighbours.emplace_back().fill(-1);
  }
  return bisect(row, 1);
}

Matrix GatheredFronts::extend(const Matrix& values) const {
  return part_.completed(extended_by({factors_.get()}, own_unknowns_, values(joint_->own_places, Eigen::all),
                                     static_cast<Index>(part_.global_indices.size())));
}

}  // namespace steklov
