#pragma once

#include <steklov/condensation/schur_extractor.h>

#include <optional>

#include "steklov/condensation/frontal/elimination.h"

namespace steklov {

/// The part of the elimination that no shift changes. The cell tree is cut into *subdomains* with few
/// boundary unknowns or none, and their interiors are eliminated. The unknowns that remain, on the boundary
/// and between the subdomains, are the skeleton. With the sum of the subdomains' fronts for A, it has the
/// eigenvalues of the full pencil.
///
/// Batches, fronts and factors number the unknowns by their places in `unknowns()`.
class Skeleton {
 public:
  /// Condenses the cells that the tree lists, with `b` for B. The `shared` unknowns are never eliminated.
  Skeleton(const CellMatrices& cells, const CellTree& tree, const RealSparseMatrix& b,
           SchurExtractor::Factors factors, const Progress& progress,
           const std::vector<unsigned>& shared = {});

  /// The skeleton's unknowns in ascending order.
  const std::vector<unsigned>& unknowns() const { return unknowns_; }
  bool is_real() const;

  /// The sum of the moduli of the subdomains' diagonal entries.
  Eigen::VectorXd diagonal_sizes() const;
  /// x ← A·x
  void multiply(Batch& x) const;
  /// Eliminates A − σB. Returns the front of the unknowns whose pivots were unstable even at the root, and of
  /// the shared ones. With shared ones there is a front for each group of cells that hardly touches the
  /// others.
  std::vector<Front> eliminate(Complex shift, FactorTree& factors, const Progress& progress) const;
  /// Eliminates Re(phase·A) − shift·B. Returns the same fronts, or nothing if the rest is
  /// not positive definite.
  std::optional<std::vector<Front>> eliminate_if_definite(Complex phase, double shift) const;
  /// Extends values of `unknowns()` to all unknowns. It needs the factors.
  Matrix extended(const Matrix& values) const;

 private:
  /// A subdomain, or a merge above the subdomains.
  struct Node {
    Subtree subtree;
    std::array<std::unique_ptr<Node>, 2> children;
    /// Whether the node's children are left unmerged, as the node itself is.
    bool is_loose = false;
    /// A subdomain's shares of A and B, and the factors of its interior.
    Front a;
    Front b;
    std::unique_ptr<FactorTree> interior;
  };

  /// `uses` counts the boundary unknowns, with repeats, of the cells before each position.
  /// `is_loose` is empty below a merge.
  std::unique_ptr<Node> cut(const Eliminator& eliminator, const Subtree& subtree,
                            const std::vector<std::size_t>& uses,
                            const std::function<bool(const Subtree&)>& is_loose);
  /// The highest nodes that are not loose, each with its place in `factors`.
  static void for_each_top(const Node& node, FactorTree& factors,
                           const std::function<void(const Node&, FactorTree&)>& visit);
  void share_out(RealSparseMatrix b);
  /// With `phase`, Re(phase·A) stands for A.
  static Front eliminate(const Node& node, Complex shift, std::optional<Complex> phase, FactorTree& factors,
                         const std::function<void()>& on_step);

  std::unique_ptr<Node> root_;
  std::vector<Node*> subdomains_;
  std::vector<unsigned> unknowns_;
  Index n_cell_unknowns_;
  /// The most boundary unknowns of a subdomain.
  std::size_t subdomain_boundary_ = 0;
};

}  // namespace steklov
