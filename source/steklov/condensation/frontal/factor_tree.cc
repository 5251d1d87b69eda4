#include "steklov/condensation/frontal/factor_tree.h"

#include "steklov/base/tasks.h"

namespace steklov {
namespace {

/// Visits each factor before and after its subtrees, which are tasks near the top.
template <typename Before, typename After>
void walk(const FactorTree& tree, unsigned depth, const Before& before, const After& after) {
  before(tree.factor);
  if (tree.children[0]) {
    constexpr unsigned task_depth = 8;  // below it a subtree takes less time than starting a task
    for_both_halves(depth < task_depth,
                    [&](int side) { walk(*tree.children[side], depth + 1, before, after); });
  }
  after(tree.factor);
}

}  // namespace

void FactorTree::reduce_loads(Batch& loads) const {
  tbb::spin_mutex shared_rows;
  walk(
      *this, 0, [](const Factor&) {}, [&](const Factor& own) { own.reduce_loads(loads, shared_rows); });
}

void FactorTree::substitute(Batch& values) const {
  walk(
      *this, 0, [&](const Factor& own) { own.substitute(values); }, [](const Factor&) {});
}

void FactorTree::extend(std::vector<Batch>& batches) const {
  const rim::SerialBlas serial;
  walk(
      *this, 0, [&](const Factor& own) { own.extend(batches); }, [](const Factor&) {});
}

bool FactorTree::has_real_pivots() const {
  return (factor.columns.diagonal().imag().array() == 0).all() &&
         (!children[0] || (children[0]->has_real_pivots() && children[1]->has_real_pivots()));
}

Complex FactorTree::log_determinant() const {
  const Complex own = 2.0 * factor.columns.diagonal().array().log().sum();
  return children[0] ? own + children[0]->log_determinant() + children[1]->log_determinant() : own;
}

}  // namespace steklov
