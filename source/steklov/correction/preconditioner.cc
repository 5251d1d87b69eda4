#include "steklov/correction/preconditioner.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

#include <atomic>

#include "rim/support/blas_threads.h"
#include "steklov/base/heap.h"

namespace steklov {

TwoLevelSchwarz::TwoLevelSchwarz(const CondensedPencil& pencil, CoarseSpace& coarse)
    : pencil_(pencil),
      layout_(pencil.layout()),
      coarse_(coarse),
      inverses_(layout_.own_patches.last - layout_.own_patches.first) {
  std::vector<Index> starts{0};
  for (unsigned patch = layout_.own_patches.first; patch < layout_.own_patches.last; ++patch) {
    starts.push_back(starts.back() + RoundedInverse::storage_for(layout_.size_of_patch(patch)));
  }
  storage_.resize(starts.back());
  prefer_huge_pages(storage_.data(), storage_.size() * sizeof(float));
  std::atomic<bool> has_failed = false;
  const rim::SerialBlas serial;
  const auto factorize_patch = [&](unsigned patch) {
    if (!has_failed && !factorize(patch, storage_.data() + starts[patch - layout_.own_patches.first])) {
      has_failed = true;
    }
  };
  tbb::parallel_invoke(
      [&] {
        if (!coarse_.factorize()) {
          has_failed = true;
        }
      },
      [&] { tbb::parallel_for(layout_.own_patches.first, layout_.own_patches.last, factorize_patch); });
  is_definite_ = !layout_.communicator.any(has_failed);
}

bool TwoLevelSchwarz::factorize(unsigned patch, float* storage) {
  const IndexView members = layout_.patches[patch];
  // The first row and the place in the patch of each member, by rows.
  std::vector<std::array<Index, 3>> runs;
  Index size = 0;
  for (const unsigned member : members) {
    runs.push_back({layout_.first_row(member), size, layout_.size_of(member)});
    size += layout_.size_of(member);
  }
  std::sort(runs.begin(), runs.end());
  thread_local RealMatrix matrix;
  matrix.setZero(size, size);
  Index column = 0;
  for (const unsigned member : members) {
    const Panel panel = pencil_.definite(member);
    const auto values = RealMatrix::Map(panel.values, panel.columns.size(), panel.rows);
    const unsigned* next = panel.columns.begin();
    for (const auto& [row, place, count] : runs) {
      if (place >= column) {
        next = std::lower_bound(next, panel.columns.end(), row);
        if (next != panel.columns.end() && *next == row) {
          matrix.block(place, column, count, panel.rows) =
              values.middleRows(next - panel.columns.begin(), count);
        }
      }
    }
    column += panel.rows;
  }
  return inverses_[patch - layout_.own_patches.first].factorize(matrix, storage);
}

void TwoLevelSchwarz::relax(unsigned patch, const Block& loads, Block& x) const {
  const Index width = x.cols();
  const IndexView members = layout_.patches[patch];
  const RoundedInverse& inverse = inverses_[patch - layout_.own_patches.first];
  thread_local Block residuals;
  residuals.set_size(inverse.size(), width);
  Index row = 0;
  for (Index i = 0; i < members.size(); ++i) {
    if (i + 1 < members.size()) {
      prefetch(pencil_.definite(members[i + 1]));
    }
    const Panel panel = pencil_.definite(members[i]);
    add_product(-1, panel, x, loads.row(layout_.first_row(members[i])).data(), residuals.row(row).data());
    row += panel.rows;
  }
  inverse.apply(residuals.data(), width);
  row = 0;
  for (const unsigned member : members) {
    const Index count = pencil_.definite(member).rows;
    Eigen::VectorXd::Map(x.row(layout_.first_row(member)).data(), count * width) +=
        Eigen::VectorXd::Map(residuals.row(row).data(), count * width);
    row += count;
  }
}

void TwoLevelSchwarz::sweep(bool backwards, const Block& loads, Block& x) const {
  const std::size_t colours = layout_.patch_colours.n_colours();
  for (std::size_t i = 0; i < colours; ++i) {
    layout_.change_together(x, [&] {
      layout_.patch_colours.run(backwards ? colours - 1 - i : i, layout_.own_patches, backwards,
                                [&](unsigned patch) { relax(patch, loads, x); });
    });
  }
}

void TwoLevelSchwarz::improve(const Block& loads, Block& x) const {
  sweep(false, loads, x);
  coarse_.correct(loads, x);
  sweep(true, loads, x);
}

}  // namespace steklov
