#pragma once

#include "steklov/refinement/predicted/forecast.h"

namespace steklov {

/// A mesh whose cells carry forecasts through any number of splits, so that it can go a long way between two
/// solves.
class PlannedMesh {
 public:
  /// `left` is the real part at which the region ends. The forecasts start as guesses, for eigenvalues of the
  /// size `unit`.
  PlannedMesh(Mesh& mesh, const Problem& problem, double left, double unit, double max_nodes,
              Progress progress);

  /// Brings the cells' shapes and singularities up to date. Until then a cell's map is that of an ancestor.
  const std::vector<CellFacts>& analyze(unsigned map_degree, bool has_new_cells = false);
  const std::vector<CellFacts>& cells() const { return facts_; }
  double extent() const { return extent_; }

  /// Takes each cell's forecast from a solve: its largest error among the columns. Returns the sum.
  double adopt(const LocalErrors& wanted, const Assessment& assessment);
  bool has_settled_waves() const;
  /// The error that is left at the singularities when the cells are as small as they can be, and the place
  /// with most of it.
  std::pair<double, Point> least_error() const;

  /// Cuts layers around the corners, until their errors should meet the goal at that degree. It takes a plane
  /// mesh of straight cells without hanging nodes, and leaves any other as it is; a borrowed one too, since
  /// all cells are made anew.
  void add_vertex_layers(double goal, unsigned degree);
  /// Splits the chosen cells. Returns false if there is nothing to split.
  bool split(const std::function<bool(std::size_t)>& is_chosen);
  /// Splits rough cells until their errors should meet the goal. Returns the error that is left.
  double split_rough_cells(double goal);
  /// Splits the cells in which a feature of a formula could hold an eigenfunction, while the limit allows.
  void resolve_features();
  void carry_out_best_plan(double goal, const PlanLimits& limits);
  /// Plans again with the cells' true sizes, until those behind the Steklov boundary carry its waves too.
  void resolve_boundary_layer(PlanLimits limits);

 private:
  struct Outlook {
    Forecast forecast;
    double rough_error = 0;
    /// If an ancestor was curved, the size of its coordinates. New vertices are rounded on that scale.
    double curve_scale = 0;
  };

  void examine_formulas(const std::vector<std::size_t>& suspects);
  /// Fills in all of each forecast but its errors.
  void start_forecasts();
  std::vector<Forecast> forecasts() const;
  void add_boundary_layer();
  double likely_singular_error(std::size_t cell) const;

  Mesh& mesh_;
  const Problem& problem_;
  /// Where the region was last thought to end.
  double left_;
  double unit_;
  double max_nodes_;
  Progress progress_;
  double depth_;
  double extent_ = 0;
  std::vector<CellFacts> facts_;
  std::vector<Outlook> outlooks_;
};

}  // namespace steklov
