#pragma once

#include <map>

#include "steklov/base/processes.h"
#include "steklov/refinement/estimates/accuracy.h"
#include "steklov/refinement/estimates/local_errors.h"

// What the differences between solves cannot show: the mesh's singular edges and corners, and formulas that
// their quadrature misses.
namespace steklov {

/// How singularities are looked for. `cautious` is quick, and may see slight ones between large curved cells.
enum class SingularitySearch { none, cautious, exact };

/// Analyzes the cells of the meshes of one problem. To examine a formula takes long, so it remembers the
/// rough cells.
class CellAnalyzer {
 public:
  explicit CellAnalyzer(const Problem& problem) : problem_(problem) {}

  /// The facts of this process's cells.
  std::vector<CellFacts> operator()(const Mesh& mesh, SingularitySearch wanted);

 private:
  const Problem& problem_;
  /// The roughness of the cells that were examined before, by their centre and diameter.
  std::map<std::pair<Point, double>, Roughness> known_;
};

/// The facts of a single mesh's cells.
inline std::vector<CellFacts> analyze_cells(const Mesh& mesh, const Problem& problem,
                                            SingularitySearch wanted = SingularitySearch::cautious) {
  return CellAnalyzer(problem)(mesh, wanted);
}

/// The least singular exponent in the cells of all processes. It is infinite if there is no singularity.
double least_exponent(const std::vector<CellFacts>& cells, const Communicator& communicator);
bool has_rough_cells(const std::vector<CellFacts>& cells, const Communicator& communicator);

/// For each cell, what its quadrature may miss of an eigenvalue of this size, whose eigenfunction is spread
/// over the whole domain. `modulus` is a / w.
Eigen::VectorXd typical_rough_errors(const std::vector<CellFacts>& cells, const Problem& problem,
                                     double lambda_size, double modulus);
/// The diagonal of the box around the cells.
double extent_of(const std::vector<CellFacts>& cells);

/// Whether a feature of a formula in this cell could hold an eigenfunction that the cell lacks, up to −Re λ =
/// `decay`.
bool may_hide_eigenfunction(const CellFacts& cell, const Problem& problem, unsigned degree, double decay);
/// Adds such cells to the assessment's `coarse_cells`, and brings `is_resolved` up to date.
void check_resolution_of_features(const std::vector<CellFacts>& cells, const Problem& problem,
                                  Assessment& result);

/// Adds what all solves miss alike: the cells' distance from the model, and features in rough cells. If there
/// are any of those, it needs the eigenfunctions.
void add_unseen_errors(const std::vector<CellFacts>& cells, const Mesh& mesh, const Problem& problem,
                       const Accuracy& accuracy, Assessment& result);

}  // namespace steklov
