#pragma once

#include <map>

#include "steklov/base/processes.h"
#include "steklov/refinement/estimates/accuracy.h"
#include "steklov/refinement/estimates/local_errors.h"

// What the differences between solves cannot show: the mesh's ridges, and formulas that their quadrature
// misses.
namespace steklov {

/// `cautious` is quick, and may see slight ridges between large curved cells.
enum class Ridges { none, cautious, exact };

/// Surveys the meshes of one problem. To examine a formula is dear, so it remembers the rough cells.
class Surveyor {
 public:
  explicit Surveyor(const Problem& problem) : problem_(problem) {}

  /// This process's cells.
  std::vector<CellSurvey> operator()(const Mesh& mesh, Ridges wanted);

 private:
  const Problem& problem_;
  /// By a cell's centre and diameter.
  std::map<std::pair<Point, double>, Roughness> known_;
};

/// The same for a single mesh.
inline std::vector<CellSurvey> survey_cells(const Mesh& mesh, const Problem& problem,
                                            Ridges wanted = Ridges::cautious) {
  return Surveyor(problem)(mesh, wanted);
}

/// Of all processes' cells. Infinite if there is no ridge.
double least_exponent(const std::vector<CellSurvey>& cells, const Team& team);
bool has_rough_cells(const std::vector<CellSurvey>& cells, const Team& team);

/// For each cell, what its quadrature may miss of an eigenvalue of this size, whose eigenfunction is spread
/// over the whole domain. `modulus` is a / w.
Eigen::VectorXd typical_rough_errors(const std::vector<CellSurvey>& cells, const Problem& problem,
                                     double lambda_size, double modulus);
/// The diagonal of the box around the cells.
double extent_of(const std::vector<CellSurvey>& cells);

/// Whether a feature of a formula in this cell could hold an eigenfunction that the cell lacks, up to −Re λ =
/// `decay`.
bool may_hide_eigenfunction(const CellSurvey& cell, const Problem& problem, unsigned degree, double decay);
/// Adds such cells to the assessment's coarse ones.
void add_coarse_features(const std::vector<CellSurvey>& cells, const Problem& problem, Assessment& result);

/// Adds what all solves miss alike: the cells' distance from the model, and features in rough cells. If there
/// are any of those, it needs the eigenfunctions.
void add_unseen_errors(const std::vector<CellSurvey>& cells, const Mesh& mesh, const Problem& problem,
                       const Accuracy& accuracy, Assessment& result);

}  // namespace steklov
