#include "steklov/driver/embedded_pencil.h"

#include "rim/support/memory.h"
#include "steklov/base/text.h"
#include "steklov/condensation/frontal/restriction.h"
#include "steklov/condensation/pencils/sum_of_cells.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/driver/eigenvalue_run.h"
#include "steklov/driver/embedded_setup.h"
#include "steklov/driver/first_mesh.h"
#include "steklov/driver/runs.h"
#include "steklov/equation/forms/cells_of_space.h"
#include "steklov/equation/preparation.h"

namespace steklov {
namespace {

/// Refuses, before any solve, a domain whose matrices cannot be handed over.
class SinglePencilCheck : public Output {
 public:
  void check(const Mesh& mesh) const override {
    symmetry_of(mesh).require_single_pencil("Geometry/Revolved");
  }
};

/// A prepared medium with its n at one wavenumber, times a factor.
class ScaledIndex : public Medium {
 public:
  ScaledIndex(const Problem& problem, double factor)
      : medium_(problem.medium), wavenumber_(problem.wavenumber), factor_(factor) {}

  Complex refractive_index(const Point& point, unsigned material, double /*wavenumber*/) const override {
    return factor_ * medium_->refractive_index(point, material, wavenumber_);
  }
  bool wants_prefetch() const override { return medium_->wants_prefetch(); }
  void prefetch(const std::vector<Point>& points, std::optional<unsigned> material) const override {
    medium_->prefetch(points, material);
  }
  bool has_coefficient() const override { return medium_->has_coefficient(); }
  Tensor coefficient(const Point& point, unsigned material) const override {
    return medium_->coefficient(point, material);
  }
  std::string index_key(unsigned material) const override { return medium_->index_key(material); }

 private:
  std::shared_ptr<Medium> medium_;
  double wavenumber_;
  double factor_;
};

}  // namespace

EmbeddedPencil::EmbeddedPencil(const EmbeddedRun::Request& request) {
  Setup setup = setup_for(request);
  setup.set_progress(progress_of(request));
  const InterruptScope scope(setup.progress());
  const auto take = [&](const Mesh& mesh) {
    const Space space = space_for(mesh, setup.problem);
    announce_mesh(space, setup.problem);
    cells_ = std::make_shared<CellsOfSpace>(space, setup.problem);
    tree_ = make_cell_tree(mesh);
    warnings_ = mesh.notes().warnings;
  };
  if (setup.settings.task != Task::eigenvalues) {
    throw InputError(
        "the matrices are those of one eigenproblem; leave out Sweep, Source, Scattering, Detection and "
        "Recovery");
  }
  setup.outputs = {std::make_shared<SinglePencilCheck>()};
  located(setup, [&] {
    if (setup.settings.mode() == Mode::experiment && !setup.settings.refines_without_tolerance()) {
      take(make_first_mesh(setup).mesh);
      return;
    }
    // A run that falls short goes back to its best cycle, so each is kept until the end.
    std::vector<std::pair<std::shared_ptr<const CellsOfSpace>, CellTree>> cycles;
    const Outcome outcome =
        run_eigenproblem(setup, [&](const Outcome& /*so_far*/, const Mesh& mesh, const Plan& /*plan*/) {
          take(mesh);
          cycles.emplace_back(cells_, tree_);
        });
    std::tie(cells_, tree_) = cycles.at(outcome.report.cycles.size() - 1);
    warnings_ = outcome.report.search.warnings;
  });
  warnings_.insert(warnings_.begin(), setup.store.warnings().begin(), setup.store.warnings().end());
}

double EmbeddedPencil::wavenumber() const {
  return cells_->problem().wavenumber;
}

rim::SparseMatrix EmbeddedPencil::a() const {
  return sum_of(*cells_);
}

RealSparseMatrix EmbeddedPencil::b() const {
  return cells_->boundary_matrix();
}

rim::SparseMatrix EmbeddedPencil::index_mass() const {
  if (cells_->exterior().size() > 0) {
    throw InputError("outside an obstacle A depends on k²n through the condition at infinity too");
  }
  // Mn = (A(s) − A(2s)) / s, with k²n = sn. A large s keeps K's rounding out of the difference, in any unit
  // of length.
  const double s = std::exp2(100);
  const auto a_with = [&](double factor) {
    Problem problem = cells_->problem();
    problem.wavenumber = wavenumber() > 0 ? wavenumber() : 1;
    problem.medium =
        std::make_shared<ScaledIndex>(cells_->problem(), factor / std::pow(problem.wavenumber, 2));
    return sum_of(CellsOfSpace(cells_->space(), problem));
  };
  return (a_with(s) - a_with(2 * s)) / s;
}

EmbeddedPencil::Places EmbeddedPencil::places() const {
  const CellTable& table = cells_->space().table();
  const auto count = static_cast<Index>(cells_->n_unknowns());
  Places places{RealMatrix::Constant(table.dimension, count, std::nan("")), std::vector<int>(count, -1)};
  if (!table.family->is_nodal()) {
    return places;
  }
  std::vector<RealMatrix> geometries;
  for (const auto& element : table.elements) {
    geometries.emplace_back(element->geometry_basis.evaluate(element->basis.nodes()).transpose());
  }
  const std::vector<unsigned>& unknowns = table.cell_unknowns.empty() ? table.cell_dofs : table.cell_unknowns;
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    const RealMatrix nodes = table.nodes(cell).lazyProduct(geometries[table.cells[cell].element]);
    for (Index dof = 0; dof < table.components * nodes.cols(); ++dof) {
      if (const unsigned unknown = unknowns[table.cells[cell].first_dof + dof];
          unknown != CellTable::constrained) {
        places.points.col(unknown) = nodes.col(dof % nodes.cols());
        places.components[unknown] = static_cast<int>(dof / nodes.cols());
      }
    }
  }
  return places;
}

EmbeddedPencil::Boundary EmbeddedPencil::boundary(const Progress& progress) const {
  const std::size_t size = support(b()).size();
  constexpr double copies = 3;  // the last merge holds its two fronts beside the sum
  if (const double bytes = copies * sizeof(Complex) * std::pow(size, 2); bytes > rim::usable_memory()) {
    throw InputError(text("the Schur complement of ", size, " unknowns needs about ",
                          rim::format_bytes(bytes), " of memory"));
  }
  const SchurExtractor extractor(*cells_, tree_, SchurExtractor::Factors::discard, progress);
  return {extractor.schur_complement(), extractor.boundary_matrix(), extractor.unknowns()};
}

}  // namespace steklov
