#include "steklov/condensation/frontal/factor_tree.h"

#include <tbb/parallel_for.h>

#include "steklov/base/tasks.h"

namespace steklov {
namespace {

template <typename Visit>
void from_last_panel(const Factor& factor, const Visit& visit) {
  if (factor.next_panel) {
    from_last_panel(*factor.next_panel, visit);
  }
  visit(factor);
}

/// Visits each factor before and after its subtrees, which are tasks near the top.
template <typename Before, typename After>
void walk(const FactorTree& tree, unsigned depth, const Before& before, const After& after) {
  from_last_panel(tree.factor, before);
  if (tree.children[0]) {
    constexpr unsigned task_depth = 8;  // below it a subtree takes less time than starting a task
    for_both_halves(depth < task_depth,
                    [&](int side) { walk(*tree.children[side], depth + 1, before, after); });
  }
  for (const Factor* panel = &tree.factor; panel != nullptr; panel = panel->next_panel.get()) {
    after(*panel);
  }
}

}  // namespace

std::unique_ptr<FactorTree> FactorTree::for_extension(SchurExtractor::Factors factors) {
  if (factors == SchurExtractor::Factors::discard) {
    return nullptr;
  }
  auto root = std::make_unique<FactorTree>();
  root->factor.is_for_extension = true;
  root->factor.is_rounded = factors == SchurExtractor::Factors::keep_rounded;
  return root;
}

void FactorTree::reduce_loads(Batch& loads) const {
  tbb::spin_mutex shared_rows;
  walk(
      *this, 0, [](const Factor&) {}, [&](const Factor& own) { own.reduce_loads(loads, shared_rows); });
}

void FactorTree::substitute(Batch& values) const {
  walk(
      *this, 0, [&](const Factor& own) { own.substitute(values); }, [](const Factor&) {});
}

Matrix extended_by(const std::vector<const FactorTree*>& trees, const std::vector<unsigned>& known,
                   const Matrix& values, Index size) {
  constexpr Index width = Batch::RowsAtCompileTime;
  const auto count_of = [&](Index batch) { return std::min(width, values.cols() - batch * width); };
  std::vector<Batch> batches((values.cols() + width - 1) / width);
  const auto for_each_batch = [&](const auto& body) {
    tbb::parallel_for(Index{0}, static_cast<Index>(batches.size()), body);
  };
  for_each_batch([&](Index i) {
    batches[i].setZero(width, size);
    batches[i](Eigen::seqN(0, count_of(i)), known) = values.middleCols(i * width, count_of(i)).transpose();
  });
  if (!batches.empty()) {
    const rim::SerialBlas serial;
    tbb::parallel_for(std::size_t{0}, trees.size(), [&](std::size_t i) {
      walk(
          *trees[i], 0, [&](const Factor& own) { own.extend(batches); }, [](const Factor&) {});
    });
  }
  Matrix all = allocate(size, values.cols());
  for_each_batch([&](Index i) {
    for (Index row = 0; row < size; ++row) {
      all.row(row).segment(i * width, count_of(i)) = batches[i].col(row).head(count_of(i));
    }
  });
  return all;
}

Complex FactorTree::log_determinant() const {
  Complex sum = children[0] ? children[0]->log_determinant() + children[1]->log_determinant() : 0;
  from_last_panel(factor, [&](const Factor& panel) { sum += 2.0 * panel.pivots().array().log().sum(); });
  return sum;
}

}  // namespace steklov
