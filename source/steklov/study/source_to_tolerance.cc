#include "steklov/study/source_to_tolerance.h"

#include <Eigen/QR>

#include <numeric>

#include "steklov/discretization/integration.h"
#include "steklov/equation/preparation.h"
#include "steklov/refinement/estimates/cell_analysis.h"
#include "steklov/refinement/estimates/resolution.h"
#include "steklov/refinement/limits.h"
#include "steklov/refinement/marked/bulk.h"
#include "steklov/spectrum/cost.h"
#include "steklov/spectrum/unit.h"

namespace steklov {
namespace {

/// Two solutions on one mesh, compared.
struct SourceDifference {
  SourceDifference(const SourceSolution& low, const SourceSolution& high) {
    const CellTable& table = high.space.table();
    const Matrix low_values = low.values;
    const Matrix high_values = high.values;
    std::map<std::pair<const Element*, const Element*>, RealMatrix> raisings;
    for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
      const Element& lower = low.space.table().element(cell);
      const Element& element = table.element(cell);
      RealMatrix& raising = raisings[{&lower, &element}];
      if (raising.size() == 0) {
        raising = lower.basis.evaluate(element.basis.nodes());
      }
      const Vector own = table.nodal_values(cell, high_values);
      const Vector step = own - raising * low.space.table().nodal_values(cell, low_values);
      // The variance is blind to the smooth error that other cells cause here, as the energy is.
      energies.push_back((step.array() - step.mean()).abs2().mean() *
                         std::pow(table.cells[cell].diameter, table.dimension - 2));
      for (unsigned number = 0; number < element.faces.size(); ++number) {
        if ((table.cells[cell].steklov_faces >> number) % 2 == 1) {
          const Element::Face& face = element.faces[number];
          Index q = 0;
          for (const Sample& sample : face_samples(table, cell, face)) {
            trace_square += sample.weight * std::norm(face.values.row(q).dot(own(face.functions)));
            step_square += sample.weight * std::norm(face.values.row(q++).dot(step(face.functions)));
          }
        }
      }
    }
  }

  /// The integrals over the Steklov boundary of the higher solution's square, and of the difference's.
  double trace_square = 0;
  double step_square = 0;
  /// For each cell, about the energy of the difference.
  std::vector<double> energies;
};

/// For each cell, ∫ |g − Pg| ds over its Steklov faces, where P projects onto the traces of the space. The
/// quadrature misses about so much of data with a jump, by an amount that two solves may happen to share.
std::vector<double> unresolved_data(const CellTable& table, const NeumannData& data) {
  std::vector<double> misses(table.cells.size());
  std::map<const Element::Face*, std::pair<Element::Face, Eigen::HouseholderQR<RealMatrix>>> finer;
  for_each_steklov_face(table, [&](std::size_t cell, const Element::Face& face) {
    if (const Element& element = table.element(cell); finer.count(&face) == 0) {
      const Element::Face dense =
          element.make_face(&face - element.faces.data(), 2 * element.basis.degree + 2);
      finer.emplace(&face, std::pair(dense, dense.values.householderQr()));
    }
    const auto& [dense, fit] = finer.at(&face);
    const std::vector<Sample> samples = face_samples(table, cell, dense);
    RealMatrix values(samples.size(), 2);
    for (Index q = 0; q < values.rows(); ++q) {
      const Complex g = data(samples[q].position, samples[q].normal);
      values.row(q) << g.real(), g.imag();
    }
    values -= dense.values * fit.solve(values);
    for (Index q = 0; q < values.rows(); ++q) {
      misses[cell] += samples[q].weight * values.row(q).norm();
    }
  });
  return misses;
}

class SourceCycles {
 public:
  SourceCycles(Mesh& mesh, const Problem& problem, const NeumannData& data, const Refinement& refinement,
               const Progress& progress)
      : mesh_(mesh),
        problem_(problem),
        data_(data),
        refinement_(refinement),
        progress_(progress),
        unit_(with_unit(mesh, problem, {}).search.unit) {
    const unsigned greatest = std::max(refinement.greatest_degree(mesh.dimension()), enrichment + 1);
    greatest_degree_ = std::max(greatest - enrichment, mesh.max_degree());
    // A mesh with many cells starts lower.
    if (mesh.dimension() == 2 && mesh.n_cells() < 1000) {
      mesh.set_degree(std::clamp(4U, mesh.max_degree(), greatest_degree_));
    }
    while (!limit() && split(find_coarse_cells(space_for(mesh, problem), problem, {}))) {
    }
  }

  /// The estimate over the trace's norm, and that norm.
  double relative_error() const { return of_degree_ + of_formulas_ + of_data_; }
  double norm() const { return norm_; }
  bool is_within(double relative) const { return is_resolved_ && relative_error() <= relative; }

  const SourceSolution& solve() {
    const unsigned degree = mesh_.max_degree();
    const SourceSolution low = has_raised_ ? *high_ : solve_source_problem(mesh_, problem_, data_, progress_);
    mesh_.set_degree(degree + enrichment);
    high_ = solve_source_problem(mesh_, problem_, data_, progress_);
    mesh_.set_degree(degree);
    SourceDifference difference(low, *high_);
    energies_ = std::move(difference.energies);
    cells_ = analyze_cells(mesh_, problem_);
    is_resolved_ = find_coarse_cells(low.space, problem_, {}).empty();

    // The higher solution keeps this share of the error at a singularity r^α. Data with a jump act like α =
    // 1/2.
    const double exponent = std::min(least_exponent(cells_, {}), 0.5);
    const double left = std::pow(1.0 * degree / (degree + enrichment), 4 * exponent);
    constexpr double rounding = 1e-13;
    norm_ = std::sqrt(difference.trace_square);
    const double before = of_degree_;
    of_degree_ = norm_ > 0 ? 2 / (1 - left) * std::sqrt(difference.step_square) / norm_ + rounding : 0;
    constexpr double least_gain = 4;  // as much as splitting the cells would give
    gains_by_degree_ = !has_raised_ || least_gain * of_degree_ < before;
    stalled_cycles_ = before > 0 && of_degree_ > before && of_degree_ > of_formulas_ + 10 * of_data_
                          ? stalled_cycles_ + 1
                          : 0;
    add_up_rough_cells();
    data_misses_ = unresolved_data(high_->space.table(), data_);
    // A load spreads over the boundary, and the trace answers to it like an eigenfunction whose value is the
    // unit.
    const double area = measure_of(high_->space.table(), &CellTable::Cell::steklov_faces);
    of_data_ = norm_ > 0 ? std::accumulate(data_misses_.begin(), data_misses_.end(), 0.0) /
                               (std::sqrt(area) * unit_ * norm_)
                         : 0;
    return *high_;
  }

  StopReason refine(double relative_tolerance, bool is_acceptable) {
    constexpr double rounding_floor = 1e-11;
    if (stalled_cycles_ >= 3 || relative_error() < rounding_floor) {
      return has_stalled;
    }
    std::vector<std::size_t> chosen;
    has_raised_ = false;
    if (of_formulas_ > of_degree_) {
      const CellFacts& rough = cells_[rough_cells_.front()];
      const double goal =
          is_acceptable ? relative_tolerance : std::max(relative_tolerance, refinement_.accuracy.acceptable);
      if (is_out_of_reach(rough_cells_.size(), of_formulas_, goal, rough.roughness.is_jump,
                          mesh_.dimension())) {
        return describe(rough.roughness, problem_, rough.shape);
      }
      chosen = rough_cells_;
    } else {
      // The difference of the two solves then comes from their quadratures, and is about as large.
      const bool is_of_data = 10 * of_data_ > of_degree_;
      constexpr double share = 0.95;
      const std::vector<bool> is_marked = bulk_of(is_of_data ? data_misses_ : energies_, share);
      std::size_t smooth = 0;
      for (std::size_t cell = 0; cell < is_marked.size(); ++cell) {
        if (is_marked[cell]) {
          chosen.push_back(cell);
          smooth += cells_[cell].singularities.empty() ? 1 : 0;
        }
      }
      // An error that is spread over many cells away from the singularities falls quickest with the degree.
      const bool is_spread = 8 * smooth >= mesh_.n_cells() && (!is_of_data || smooth > 4);
      has_raised_ = is_spread && gains_by_degree_ && mesh_.max_degree() + enrichment <= greatest_degree_;
    }
    if (has_raised_) {
      mesh_.set_degree(mesh_.max_degree() + enrichment);
    } else if (!split(chosen)) {
      return has_stalled;
    }
    return limit(is_acceptable);
  }

 private:
  StopReason limit(bool is_acceptable = false) const {
    Refinement with_higher_degree = refinement_;
    with_higher_degree.stepping = Stepping::marked;
    return limit_of_size(mesh_, problem_, {{}, PencilKind::dense}, with_higher_degree, 0, is_acceptable);
  }

  /// False if there is nothing to split.
  bool split(const std::vector<std::size_t>& cells) {
    std::vector<Change> changes(mesh_.n_cells(), Change::keep);
    for (const std::size_t cell : cells) {
      changes[cell] = Change::split;
    }
    if (!cells.empty()) {
      mesh_.refine(changes);
    }
    return !cells.empty();
  }

  /// What the quadrature may miss of the formulas, for a solution that varies on the scale of the domain.
  void add_up_rough_cells() {
    const double radius = radius_of(mesh_);
    const double modulus = unit_ * radius;
    const double waves = std::pow(problem_.wavenumber * radius, 2);
    rough_cells_.clear();
    of_formulas_ = 0;
    for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
      if (cells_[cell].roughness.largest() > 0) {
        const double width = cells_[cell].shape.diameter / (2 * radius);
        const double area = std::pow(width, mesh_.dimension() - 1);
        of_formulas_ +=
            cells_[cell].roughness.error(waves * area * width, area * width, modulus * area, radius * area) /
            modulus;
        rough_cells_.push_back(cell);
      }
    }
  }

  Mesh& mesh_;
  const Problem& problem_;
  const NeumannData& data_;
  const Refinement& refinement_;
  const Progress& progress_;
  double unit_;
  /// The greatest value that the lower of the two degrees may take.
  unsigned greatest_degree_ = 0;
  std::optional<SourceSolution> high_;
  std::vector<CellFacts> cells_;
  std::vector<double> energies_;
  std::vector<double> data_misses_;
  std::vector<std::size_t> rough_cells_;
  double norm_ = 0;
  /// The parts of the relative error.
  double of_degree_ = 0;
  double of_formulas_ = 0;
  double of_data_ = 0;
  bool is_resolved_ = false;
  /// The last step has raised the degree, so the last higher solution is the next lower one.
  bool has_raised_ = false;
  bool gains_by_degree_ = true;
  unsigned stalled_cycles_ = 0;
};

}  // namespace

SourceOutcome solve_source_to_tolerance(Mesh& mesh, const Problem& problem, const NeumannData& data,
                                        const Refinement& refinement, const Progress& progress,
                                        const std::function<void(const SourceSolution&, double)>& on_cycle) {
  SourceCycles cycles(mesh, problem, data, refinement, progress);
  Accuracy accuracy = refinement.accuracy;
  const auto relative_tolerance = [&] { return accuracy.nominal() / accuracy.unit; };
  const auto is_acceptable = [&] { return cycles.is_within(accuracy.acceptable); };
  const StopReason reason = run_loop(
      refinement.cycles, true,
      [&] {
        const SourceSolution& solution = cycles.solve();
        accuracy.unit = cycles.norm() > 0 ? cycles.norm() : 1;
        on_cycle(solution, cycles.relative_error() * cycles.norm());
        return Verdict{cycles.is_within(relative_tolerance())};
      },
      [&] { return cycles.refine(relative_tolerance(), is_acceptable()); });
  if (!reason) {
    return {std::nullopt, true, cycles.relative_error()};
  }
  return {describe_shortfall(*reason, accuracy, cycles.relative_error() * accuracy.unit, is_acceptable()),
          is_acceptable(), cycles.relative_error()};
}

}  // namespace steklov
