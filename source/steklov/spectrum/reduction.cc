#include "steklov/spectrum/reduction.h"

#include <rim/solve.h>
#include <steklov/condensation/boundary_pencil.h>

#include "steklov/condensation/pencils/equilibrated_pencil.h"
#include "steklov/condensation/pencils/sparse_boundary_pencil.h"
#include "steklov/condensation/pencils/sum_of_cells.h"
#include "steklov/condensation/pencils/tree_pencil.h"
#include "steklov/condensation/pencils/wedge.h"
#include "steklov/condensation/ranks/gathered_fronts.h"
#include "steklov/condensation/ranks/joint_search.h"

namespace steklov {
namespace {

/// S as a dense matrix on the first process. Several processes condense their own cells first.
class DenseReduction : public Reduction {
 public:
  DenseReduction(const Part& part, SchurExtractor::Factors factors, const rim::Settings& search)
      : communicator_(part.communicator) {
    if (communicator_.size() == 1) {
      extractor_.emplace(part.cells, part.tree, factors, search.progress);
    } else {
      fronts_.emplace(part, factors, search.progress);
      if (communicator_.is_first()) {
        extractor_.emplace(*fronts_, fronts_->tree(), factors, search.progress);
      }
      fronts_->release_cells();
    }
    if (extractor_) {
      // The pencil's first guess at its spectrum is 8 modulus / ΣM. Here that is to be the unit.
      pencil_ = search.origin == 0.0
                    ? std::make_unique<BoundaryPencil>(*extractor_,
                                                       -search.unit * extractor_->boundary_matrix().sum() / 8)
                    : std::make_unique<WedgedBoundaryPencil>(*extractor_, search);
      rows_ = pencil_->size();
    }
    communicator_.broadcast(&rows_, 1);
    is_real_ = communicator_.any(pencil_ && pencil_->traits().real_spectrum);
  }

  rim::Result search(const rim::Settings& settings) override {
    rim::Result result = pencil_ ? rim::solve(*pencil_, settings) : rim::Result();
    share_result(communicator_, rows_, result);
    return result;
  }
  double flops() const override { return fronts_ ? 0 : extractor_->flops(); }
  bool is_real() const override { return is_real_; }
  RealSparseMatrix boundary_matrix() const override {
    RealSparseMatrix b = extractor_ ? extractor_->boundary_matrix() : fronts_->whole_b().matrix;
    b.conservativeResize(rows_, rows_);
    b.makeCompressed();
    return b;
  }
  Matrix extend(const Matrix& vectors) const override {
    Matrix values = extractor_ ? extractor_->extend(vectors) : Matrix(fronts_->n_unknowns(), vectors.cols());
    communicator_.broadcast(values.data(), values.size());
    return fronts_ ? fronts_->extend(values) : std::move(values);
  }

 private:
  Communicator communicator_;
  std::optional<GatheredFronts> fronts_;
  std::optional<SchurExtractor> extractor_;
  std::unique_ptr<BoundaryPencil> pencil_;
  Index rows_ = 0;
  bool is_real_ = false;
};

/// The reduction to a pencil in whose factorizations all processes take part.
template <typename Pencil>
class JointReduction : public Reduction {
 public:
  template <typename... Arguments>
  explicit JointReduction(const Part& part, const Arguments&... arguments)
      : communicator_(part.communicator), pencil_(part, arguments...) {}

  rim::Result search(const rim::Settings& settings) override {
    return search_together(communicator_, pencil_, settings);
  }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  RealSparseMatrix boundary_matrix() const override { return pencil_.boundary_matrix(); }
  Matrix extend(const Matrix& vectors) const override { return pencil_.extend(vectors); }

 protected:
  Communicator communicator_;
  Pencil pencil_;
};

class TreeReduction : public JointReduction<TreePencil> {
 public:
  using JointReduction::JointReduction;

  rim::Result search(const rim::Settings& settings) override {
    const EquilibratedPencil pencil(pencil_, pencil_.diagonal_sizes());
    rim::Result result = search_together(communicator_, pencil, settings);
    for (rim::Eigenvalue& eigenvalue : result.eigenvalues) {
      eigenvalue.vectors = pencil.scaled(eigenvalue.vectors);
    }
    return result;
  }
};

/// The whole sparse pencil. Each process solves it by itself.
class NoReduction : public Reduction {
 public:
  explicit NoReduction(const CellMatrices& cells)
      : b_(cells.boundary_matrix()), pencil_(sum_of(cells), b_.cast<Complex>()) {}

  rim::Result search(const rim::Settings& settings) override { return rim::solve(pencil_, settings); }
  bool is_real() const override { return pencil_.traits().real_spectrum; }
  RealSparseMatrix boundary_matrix() const override { return b_; }
  Matrix extend(const Matrix& vectors) const override { return vectors; }

 private:
  RealSparseMatrix b_;
  rim::SparsePencil pencil_;
};

}  // namespace

std::unique_ptr<Reduction> reduce(const Part& part, const SolveOptions& options) {
  using Factors = SchurExtractor::Factors;
  const Factors kept = options.rounds_interior ? Factors::keep_rounded : Factors::keep;
  const Factors factors = options.eigenfunctions ? kept : Factors::discard;
  switch (options.pencil_kind) {
    case PencilKind::tree:
      return std::make_unique<TreeReduction>(part, factors, options.search);
    case PencilKind::sparse:
      return std::make_unique<JointReduction<SparseBoundaryPencil>>(part);
    case PencilKind::full:
      return std::make_unique<NoReduction>(part.cells);
    default:
      return std::make_unique<DenseReduction>(part, factors, options.search);
  }
}

}  // namespace steklov
