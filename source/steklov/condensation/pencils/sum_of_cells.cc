#include "steklov/condensation/pencils/sum_of_cells.h"

#include <tbb/parallel_for.h>

#include <numeric>

#include "rim/support/blas_threads.h"

namespace steklov {

rim::SparseMatrix lower_sum_of(const CellMatrices& cells, const std::vector<unsigned>& listed) {
  std::vector<std::size_t> starts{0};
  for (const unsigned cell : listed) {
    const std::size_t count = cells.unknowns(cell).size();
    starts.push_back(starts.back() + count * (count + 1) / 2);
  }
  if (starts.back() > static_cast<std::size_t>(std::numeric_limits<int>::max())) {
    throw std::runtime_error("the sparse matrix has too many entries for 32-bit indices");
  }
  std::vector<Eigen::Triplet<Complex>> entries(starts.back());
  const rim::SerialBlas serial;
  tbb::parallel_for(std::size_t{0}, listed.size(), [&](std::size_t position) {
    const IndexView unknowns = cells.unknowns(listed[position]);
    Matrix own(unknowns.size(), unknowns.size());
    cells.compute(listed[position], {own.data(), own.rows(), own.cols()});
    std::size_t next = starts[position];
    for (Index j = 0; j < own.cols(); ++j) {
      for (Index i = j; i < own.rows(); ++i) {
        entries[next++] =
            Eigen::Triplet<Complex>(static_cast<int>(std::max(unknowns[i], unknowns[j])),
                                    static_cast<int>(std::min(unknowns[i], unknowns[j])), own(i, j));
      }
    }
  });
  rim::SparseMatrix lower(static_cast<Index>(cells.n_unknowns()), static_cast<Index>(cells.n_unknowns()));
  lower.setFromTriplets(entries.begin(), entries.end());
  lower.prune(Complex(0));
  return lower;
}

rim::SparseMatrix sum_of(const CellMatrices& cells) {
  std::vector<unsigned> all(cells.n_cells());
  std::iota(all.begin(), all.end(), 0);
  const rim::SparseMatrix lower = lower_sum_of(cells, all);
  return lower +
         rim::SparseMatrix(rim::SparseMatrix(lower.triangularView<Eigen::StrictlyLower>()).transpose());
}

}  // namespace steklov
