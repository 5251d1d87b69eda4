#include "steklov/condensation/frontal/skeleton.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_for_each.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "steklov/base/sorted.h"
#include "steklov/condensation/frontal/kernels/symmetric_kernels.h"
#include "steklov/condensation/frontal/restriction.h"

namespace steklov {
namespace {

/// A subdomain has at most this many boundary unknowns, with repeats. More would burden its merges; fewer
/// would leave many small factors to every solve. Where the interior dwarfs the boundary, the fronts between
/// the subdomains are the larger burden, and subdomains grow.
std::size_t subdomain_boundary(std::size_t unknowns, std::size_t boundary_uses) {
  return std::clamp<std::size_t>(6 * unknowns / (boundary_uses + 1), 256, 2048);
}

/// Returns a function that any thread may call when it has finished one of the steps.
std::function<void()> count_steps(const std::string& stage, std::size_t total, const Progress& progress) {
  return [&progress, stage, total, done = std::size_t{0}, mutex = std::make_shared<std::mutex>()]() mutable {
    if (progress) {
      const std::lock_guard lock(*mutex);
      progress(stage + ": " + std::to_string(done++ * 100 / total) + "% of the steps");
    }
  };
}

/// The merged front of two halves has an entry for each pair of their shared unknowns. If they hardly touch,
/// these are zeros that buy nothing.
bool hardly_touch(const CellMatrices& cells, const CellTree& tree, const std::array<Subtree, 2>& halves,
                  const std::vector<unsigned>& shared) {
  std::vector<unsigned char> sides(cells.n_unknowns());
  for (const unsigned side : {0U, 1U}) {
    for (unsigned position = halves[side].first; position < halves[side].last; ++position) {
      for (const unsigned unknown : cells.unknowns(tree.order[position])) {
        sides[unknown] |= 1U << side;
      }
    }
  }
  const auto shared_in = [&](unsigned side) {
    return std::count_if(shared.begin(), shared.end(),
                         [&](unsigned unknown) { return sides[unknown] == 1U << side; });
  };
  return 8 * std::count(sides.begin(), sides.end(), 3) < std::min(shared_in(0), shared_in(1));
}

Front scaled(const Front& front, Complex factor) {
  Front result = front;
  result.matrix.entries() *= factor;
  for (double& scale : result.scales) {
    scale *= std::abs(factor);
  }
  return result;
}

}  // namespace

Skeleton::Skeleton(const CellMatrices& cells, const CellTree& tree, const RealSparseMatrix& b,
                   SchurExtractor::Factors factors, const Progress& progress,
                   const std::vector<unsigned>& shared)
    : n_cell_unknowns_(static_cast<Index>(cells.n_unknowns())) {
  std::vector<bool> is_boundary(cells.n_unknowns());
  for (Index unknown = 0; unknown < b.cols(); ++unknown) {
    is_boundary[unknown] = b.col(unknown).nonZeros() > 0;
  }
  std::vector<std::size_t> uses{0};
  for (const unsigned cell : tree.order) {
    const IndexView own = cells.unknowns(cell);
    uses.push_back(uses.back() +
                   std::count_if(own.begin(), own.end(), [&](unsigned i) { return is_boundary[i]; }));
  }
  subdomain_boundary_ =
      subdomain_boundary(cells.n_unknowns() * tree.order.size() / cells.n_cells(), uses.back());
  const Progress silent;
  Eliminator eliminator(cells, tree, silent);
  for (const unsigned unknown : shared) {
    eliminator.leave(unknown);
  }
  root_ = cut(eliminator, eliminator.root(), uses, [&](const Subtree& subtree) {
    return !shared.empty() && hardly_touch(cells, tree, eliminator.halves(subtree), shared);
  });
  for (Node* subdomain : subdomains_) {
    for (unsigned position = subdomain->subtree.first; position < subdomain->subtree.last; ++position) {
      for (const unsigned unknown : cells.unknowns(tree.order[position])) {
        if (is_boundary[unknown]) {
          eliminator.postpone(unknown, subdomain->subtree);
        }
      }
    }
    subdomain->interior = FactorTree::for_extension(factors);
  }

  const rim::SerialBlas serial;
  const std::function<void()> on_step = count_steps("condensation", subdomains_.size(), progress);
  tbb::parallel_for_each(subdomains_, [&](Node* subdomain) {
    subdomain->a = eliminator.reduce(subdomain->subtree, subdomain->interior.get());
    on_step();
  });
  for (const Node* subdomain : subdomains_) {
    std::transform(subdomain->a.keys.begin(), subdomain->a.keys.end(), std::back_inserter(unknowns_),
                   unknown_of);
  }
  unknowns_ = sorted_set(std::move(unknowns_));
  // From here on the fronts speak of places in `unknowns_`, which have the same order.
  for (Node* subdomain : subdomains_) {
    for (Key& key : subdomain->a.keys) {
      key = key - unknown_of(key) + place_in(unknowns_, unknown_of(key));
    }
  }
  share_out(restricted(b, unknowns_));
}

std::unique_ptr<Skeleton::Node> Skeleton::cut(const Eliminator& eliminator, const Subtree& subtree,
                                              const std::vector<std::size_t>& uses,
                                              const std::function<bool(const Subtree&)>& is_loose) {
  auto node = std::make_unique<Node>();
  node->subtree = subtree;
  node->is_loose = is_loose && !eliminator.is_leaf(subtree) && is_loose(subtree);
  const bool is_small = uses[subtree.last] - uses[subtree.first] <= subdomain_boundary_;
  if (eliminator.is_leaf(subtree) || (is_small && !node->is_loose)) {
    subdomains_.push_back(node.get());
    return node;
  }
  for (const int side : {0, 1}) {
    node->children[side] =
        cut(eliminator, eliminator.halves(subtree)[side], uses, node->is_loose ? is_loose : nullptr);
  }
  return node;
}

void Skeleton::for_each_top(const Node& node, FactorTree& factors,
                            const std::function<void(const Node&, FactorTree&)>& visit) {
  if (!node.is_loose) {
    visit(node, factors);
    return;
  }
  for (const int side : {0, 1}) {
    for_each_top(*node.children[side], *FactorTree::add_child(&factors, side), visit);
  }
}

void Skeleton::share_out(RealSparseMatrix b) {
  // Each entry goes to the first subdomain that has both its unknowns.
  std::vector<Index> place(b.rows(), -1);
  for (Node* subdomain : subdomains_) {
    Front& share = subdomain->b;
    for (const Key key : subdomain->a.keys) {
      if (b.col(unknown_of(key)).nonZeros() > 0) {
        place[unknown_of(key)] = static_cast<Index>(share.keys.size());
        share.keys.push_back(key);
      }
    }
    share.matrix = LowerTriangle(static_cast<Index>(share.keys.size()));
    share.matrix.entries().setZero();
    share.scales.resize(share.keys.size());
    for (Index j = 0; j < share.matrix.size(); ++j) {
      for (RealSparseMatrix::InnerIterator entry(b, unknown_of(share.keys[j])); entry; ++entry) {
        const Index i = place[entry.row()];
        const double value = i >= 0 ? std::exchange(entry.valueRef(), 0) : 0;
        share.scales[j] = std::max(share.scales[j], std::abs(value));
        if (i >= j) {
          share.matrix.column(j)[i] = value;
        }
      }
    }
    for (const Key key : share.keys) {
      place[unknown_of(key)] = -1;
    }
  }
  assert((b.coeffs() == 0).all() && "some piece has both unknowns of each entry of B");
}

bool Skeleton::is_real() const {
  return std::all_of(subdomains_.begin(), subdomains_.end(), [](const Node* subdomain) {
    return (subdomain->a.matrix.entries().imag().array() == 0).all();
  });
}

Eigen::VectorXd Skeleton::diagonal_sizes() const {
  Eigen::VectorXd sizes = Eigen::VectorXd::Zero(static_cast<Index>(unknowns_.size()));
  for (const Node* subdomain : subdomains_) {
    const Front& front = subdomain->a;
    for (Index i = 0; i < front.matrix.size(); ++i) {
      constexpr double least_share = 1e-4;  // at a resonance the diagonal may vanish, but not the row
      sizes[unknown_of(front.keys[i])] +=
          std::max(std::abs(front.matrix.column(i)[i]), least_share * front.scales[i]);
    }
  }
  return sizes;
}

void Skeleton::multiply(Batch& x) const {
  std::vector<Batch> images(subdomains_.size());
  tbb::parallel_for(std::size_t{0}, subdomains_.size(), [&](std::size_t p) {
    const Front& front = subdomains_[p]->a;
    Batch local(x.rows(), front.matrix.size());
    for (Index i = 0; i < local.cols(); ++i) {
      local.col(i) = x.col(unknown_of(front.keys[i]));
    }
    images[p] = symmetric_product(front.matrix, local);
  });
  x.setZero();
  for (std::size_t p = 0; p < subdomains_.size(); ++p) {
    for (Index i = 0; i < images[p].cols(); ++i) {
      x.col(unknown_of(subdomains_[p]->a.keys[i])) += images[p].col(i);
    }
  }
}

std::vector<Front> Skeleton::eliminate(Complex shift, FactorTree& factors, const Progress& progress) const {
  const std::function<void()> on_step = count_steps("factorization", 2 * subdomains_.size() - 1, progress);
  std::vector<Front> fronts;
  for_each_top(*root_, factors, [&](const Node& top, FactorTree& own) {
    fronts.push_back(eliminate(top, shift, std::nullopt, own, on_step));
  });
  return fronts;
}

std::optional<std::vector<Front>> Skeleton::eliminate_if_definite(Complex phase, double shift) const {
  const rim::SerialBlas serial;
  FactorTree factors;
  std::vector<Front> fronts;
  bool is_definite = true;
  for_each_top(*root_, factors, [&](const Node& top, FactorTree& own) {
    const Front& rest = fronts.emplace_back(eliminate(top, shift, phase, own, [] {}));
    const bool has_delays = !rest.keys.empty() && rest.keys.front() < top.subtree.limit();
    is_definite &= !has_delays && rest.negative_pivots == 0;
  });
  return is_definite ? std::optional(std::move(fronts)) : std::nullopt;
}

Front Skeleton::eliminate(const Node& node, Complex shift, std::optional<Complex> phase, FactorTree& factors,
                          const std::function<void()>& on_step) {
  if (!node.children[0]) {
    Front rotated = phase ? scaled(node.a, *phase) : Front();
    rotated.matrix.entries().imag().setZero();
    return merge_fronts(phase ? rotated : node.a, scaled(node.b, -shift), node.subtree.limit(),
                        &factors.factor);
  }
  std::array<Front, 2> fronts;
  std::array<const Front*, 2> parts{&fronts.front(), &fronts.back()};
  tbb::parallel_for(0, 2, [&](int side) {
    const Node& child = *node.children[side];
    FactorTree& own = *FactorTree::add_child(&factors, side);
    if (phase || child.children[0] || !child.b.keys.empty()) {
      fronts[side] = eliminate(child, shift, phase, own, on_step);
    } else {
      parts[side] = &child.a;  // the shift does not touch it
    }
    on_step();
  });
  Front merged = merge_fronts(*parts[0], *parts[1], node.subtree.limit(), &factors.factor);
  merged.negative_pivots += fronts[0].negative_pivots + fronts[1].negative_pivots;
  return merged;
}

Matrix Skeleton::extended(const Matrix& values) const {
  std::vector<const FactorTree*> interiors;
  for (const Node* subdomain : subdomains_) {
    interiors.push_back(subdomain->interior.get());
  }
  return extended_by(interiors, unknowns_, values, n_cell_unknowns_);
}

}  // namespace steklov
