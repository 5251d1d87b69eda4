#pragma once

#include "steklov/refinement/degrees/degree_steps.h"
#include "steklov/refinement/layered/layered_mesh.h"

namespace steklov {

/// The steps to a tolerance without hanging nodes. Each step raises the degree of all cells by one, or adds
/// layers at singular parts, or halves the cells of the base that hold most of the other error, whichever
/// promises more digits for its unknowns.
class LayeredSteps : public DegreeSteps {
 public:
  /// The mesh's degree is the least to be used.
  LayeredSteps(Mesh& mesh, const Problem& problem, const SolveOptions& options, const Refinement& refinement);

  StopReason refine(const Assessment& assessment, const std::vector<double>& indicators) override;

 private:
  /// A way to a better space. Its order is the power of the unknowns with which it makes the error fall.
  struct Way {
    double order = 0;
    std::function<void()> take;
  };

  bool has_indicators() const override { return true; }
  std::optional<double> known_exponent() const override { return layered_.exponent(); }
  double covered_decay() const override { return layered_.covered_decay(); }
  double singular_sum(const std::vector<double>& indicators) const override;
  std::vector<std::size_t> coarse_cells(const Space& space, const rim::Region& region) const override;

  double unknowns_at(unsigned degree) const;
  /// About the largest estimate over the size of its eigenvalue.
  double relative_error(const Assessment& assessment) const;
  /// Whether the lowest of the three degrees has given no digit, as where it locks. The steps then show no
  /// rate.
  bool lacks_first_digit(const Assessment& assessment) const;
  /// The highest degree up to `wanted` that is quick on the present mesh, or else `least`.
  unsigned quick_degree(unsigned least, unsigned wanted) const;
  /// Whether a higher degree is the cure for these coarse cells: they are many, and two more degrees are
  /// left.
  bool serves_waves(const std::vector<std::size_t>& coarse) const;
  /// Chooses the degree, and halves the cells that are too coarse for it, before the first solve with layers
  /// at a new kind of part.
  void prepare_mesh();
  /// The cells of the base in which a narrow feature of a formula would spoil the first solve.
  std::vector<bool> cells_at_features() const;
  void resolve_features();
  void resolve_waves();
  /// The degree at which the run should end.
  unsigned later_degree() const;
  std::vector<bool> base_cells_of(const std::vector<std::size_t>& cells) const;
  Way by_layers(const Assessment& assessment, const std::vector<double>& indicators);
  Way by_halving(const Assessment& assessment, const std::vector<double>& indicators);
  /// Empty unless even a hopeful forecast passes a limit.
  StopReason forecast_beyond_limits(const Assessment& assessment) const;

  unsigned least_degree_;
  unsigned greatest_degree_;
  /// The real part at which the region is first thought to end.
  double left_end_;
  LayeredMesh layered_;
  /// The estimate before the last step, if that has added layers or halved cells; otherwise infinite.
  double error_before_layers_ = std::numeric_limits<double>::infinity();
  double error_before_halving_ = std::numeric_limits<double>::infinity();
};

}  // namespace steklov
