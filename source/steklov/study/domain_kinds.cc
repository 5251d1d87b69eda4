#include "steklov/study/domain_kinds.h"

#include "steklov/base/text.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/equation/far_medium.h"
#include "steklov/equation/forms/exterior_term.h"
#include "steklov/equation/revolution.h"
#include "steklov/study/solid_rows.h"
#include "steklov/study/tanks/sloshing.h"

namespace steklov {
namespace {

class ExteriorDomain : public DomainKind {
 public:
  std::string key() const override { return "Geometry/Exterior"; }
  std::string describe(const std::string& shape) const override { return "the outside of " + shape; }

  void check(const Problem& problem, const Settings& /*settings*/, const Needs& needs) const override {
    require_helmholtz(problem, key(), "an exterior domain");
    if (needs.second_assembly) {
      refuse_second_assembly_of_exterior();
    }
  }

  /// The condition at infinity couples all far faces.
  void add_needs(Needs& needs) const override { needs.whole_mesh = true; }

  double widening(const Mesh& mesh, const Problem& problem) const override {
    return widening_for_medium(mesh, problem);
  }

  std::optional<std::string> why_no_derivatives(const Solution& solution,
                                                const Problem& problem) const override {
    const CellTable& table = solution.space.table();
    if (table.symmetry->dimension(table.dimension) == 2 && problem.wavenumber == 0) {
      return "outside a plane obstacle the eigenvalues leave k = 0 like 1/log k";
    }
    return std::nullopt;
  }
};

class TankDomain : public DomainKind {
 public:
  explicit TankDomain(const Tank& tank) : tank_(tank) {}

  std::string key() const override { return "Tank/Fill level"; }
  std::string describe(const std::string& shape) const override {
    return text("the liquid up to the level ", *tank_.fill_level, " in ", shape);
  }

  void check(const Problem& problem, const Settings& settings, const Needs& /*needs*/) const override {
    require_helmholtz(problem, "Equation/Model", "a tank");
    if (settings.task == Task::source) {
      throw ParameterError("Source/Neumann data", "the source problem is not solved in a tank");
    }
  }

  void check_mesh(const Mesh& mesh) const override { require_open_pools(mesh); }

  /// The masses are integrals of the eigenfunctions over all cells.
  void add_needs(Needs& needs) const override {
    needs.eigenfunctions = needs.all_digits = needs.whole_mesh = true;
  }

  void complete(const Mesh& mesh, const Solution& solution, const Accuracy& /*accuracy*/,
                const rim::Settings& /*search*/, Report& report) const override {
    add_sloshing(tank_.liquid_in(mesh, report.search.warnings), tank_.fill_level.value(), solution,
                 report.cycles.back());
  }

 private:
  Tank tank_;
};

class RevolvedDomain : public DomainKind {
 public:
  std::string key() const override { return "Geometry/Revolved"; }
  std::string describe(const std::string& shape) const override { return shape + ", revolved about x = 0"; }

  void check(const Problem& problem, const Settings& settings, const Needs& /*needs*/) const override {
    require_helmholtz(problem, key(), "a revolved domain");
    if (settings.task == Task::source) {
      throw ParameterError("Source/Neumann data", "the source problem is not solved on a revolved domain");
    }
  }

  /// The search over the orders tests one factorization of the whole section.
  void add_needs(Needs& needs) const override { needs.whole_mesh = true; }

  void complete(const Mesh& /*mesh*/, const Solution& solution, const Accuracy& accuracy,
                const rim::Settings& search, Report& report) const override {
    Accuracy scaled_accuracy = accuracy;
    rim::Settings scaled_search = search;
    scaled_accuracy.unit = scaled_search.unit = solution.unit;
    join_orders(solution, scaled_accuracy, scaled_search, report.cycles.back().eigenvalues);
  }

  Trace on_whole_boundary(Trace trace, const std::vector<ReportedEigenvalue>& rows) const override {
    return revolved_trace(trace, rows);
  }
};

const auto revolved_kind = std::make_shared<const RevolvedDomain>();

}  // namespace

DomainKinds kinds_of(const Domain& domain, const Tank& tank) {
  DomainKinds kinds;
  if (domain.is_exterior) {
    kinds.push_back(std::make_shared<ExteriorDomain>());
  }
  if (tank.fill_level) {
    kinds.push_back(std::make_shared<TankDomain>(tank));
  }
  // It comes last, since a tank's masses are those of single azimuthal orders, which this joins.
  if (domain.is_revolved) {
    kinds.push_back(revolved_kind);
  }
  return kinds;
}

void add_kind_of(const Mesh& mesh, DomainKinds& kinds) {
  if (mesh.is_revolved() && (kinds.empty() || kinds.back() != revolved_kind)) {
    kinds.push_back(revolved_kind);
  }
}

}  // namespace steklov
