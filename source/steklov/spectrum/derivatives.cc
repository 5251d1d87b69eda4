// The left eigenvector of a complex symmetric pencil is the conjugate of the right one. So a change da of the
// form moves a simple eigenvalue by −da(u, u) / b(u, u), and the mean of a multiple one by the trace of that.
#include <steklov/spectrum/derivatives.h>

#include <utility>

#include "rim/support/linear_algebra.h"
#include "steklov/discretization/integration.h"
#include "steklov/equation/forms/assembly.h"
#include "steklov/equation/forms/exterior_term.h"
#include "steklov/equation/forms/robin.h"
#include "steklov/equation/forms/slot_values.h"
#include "steklov/spectrum/normalization.h"
#include "steklov/spectrum/orders.h"

namespace steklov {
namespace {

/// This step is near the cube root of the rounding unit, which balances rounding and truncation.
constexpr double relative_step = 1e-5;

/// The variation of the medium under a change of k. A difference quotient of k²n is exact, up to rounding,
/// for n = n1 + i·n2/k.
Variation wavenumber_variation(const Medium& medium, const Site& at) {
  const auto index = [&](double k) { return medium.refractive_index(at.position, at.material, k); };
  const auto k2n = [&](double k) { return k * k * index(k); };
  const double k = at.wavenumber;
  if (k == 0) {
    constexpr double tiny = 1e-30;  // k²n vanishes at 0, so nothing cancels
    return {1, 0, k2n(tiny) / tiny};
  }
  const double step = relative_step * k;
  return {1, (index(k + step) - index(k - step)) / (2 * step), (k2n(k + step) - k2n(k - step)) / (2 * step)};
}

void add_up_over_processes(const CellTable& table, std::vector<std::map<unsigned, Derivatives>>& own) {
  struct Share {
    std::size_t entry;
    unsigned material;
    Derivatives part;
  };
  std::vector<Share> shares;
  for (std::size_t entry = 0; entry < own.size(); ++entry) {
    for (const auto& [material, part] : std::exchange(own[entry], {})) {
      shares.push_back({entry, material, part});
    }
  }
  for (const auto& [entry, material, part] : table.communicator.gather(shares)) {
    own[entry][material].by_index += part.by_index;
    own[entry][material].by_wavenumber += part.by_wavenumber;
  }
}

using ByMaterial = std::vector<std::map<unsigned, Derivatives>>;

/// Adds up the changes of a for some entries, which all belong to the problem.
class Perturbation {
 public:
  Perturbation(const Solution& solution, const Problem& problem, const std::vector<std::size_t>& entries,
               ByMaterial& result)
      : solution_(solution), table_(solution.space.table()), problem_(problem), result_(result) {
    for (const std::size_t entry : entries) {
      scalings_[entry] = dual_scaling(solution, entry) / solution.spectrum.eigenvalues[entry].multiplicity;
    }
  }

  void add_cells() {
    const ElementFamily::SlotSampler sampler = table_.family->slot_sampler(table_);
    const Equation& equation = *problem_.equation;
    for (std::size_t cell = 0; cell < table_.cells.size(); ++cell) {
      const Matrix by_index = reference_integrands(table_, problem_, cell, [&](const Site& at) {
        return equation.derivative(at, {0, 1, at.wavenumber * at.wavenumber});
      });
      const Matrix by_wavenumber = reference_integrands(table_, problem_, cell, [&](const Site& at) {
        return equation.derivative(at, wavenumber_variation(*problem_.medium, at));
      });
      add(table_.cells[cell].material, [&](const Matrix& functions) {
        SlotValues u(table_, sampler, cell, functions);
        return std::pair(u.form(by_index), u.form(by_wavenumber));
      });
    }
  }

  /// h may depend on k.
  void add_robin_parts() {
    const auto [low, high] = wavenumbers_around(1);
    std::array<Problem, 2> beside{problem_, problem_};
    beside[0].wavenumber = low;
    beside[1].wavenumber = high;
    const auto& faces = table_.robin_faces;
    for (auto face = faces.begin(); face != faces.end(); face = faces.upper_bound(face->first)) {
      add(table_.cells[face->first].material, [&, step = high - low](const Matrix& functions) {
        const Matrix u = table_.gather(face->first, functions);
        const Matrix rate =
            (robin_form(table_, beside[1], face->first, u) - robin_form(table_, beside[0], face->first, u)) /
            step;
        return std::pair(Matrix(0 * rate), rate);
      });
    }
  }

  void add_exterior() {
    const std::shared_ptr<const ExteriorTerm> term = exterior_term(table_, problem_);
    if (!term->far_site()) {
      return;
    }
    const Site far = *term->far_site();
    const auto k2n = [&](double k) {
      return k == 0 ? 0 : k * k * problem_.medium->refractive_index(far.position, far.material, k);
    };
    const auto [low, high] = wavenumbers_around(1 / extent_of(table_));
    const double step = relative_step * std::abs(far.k2n);
    add(far.material, [&, low = low, high = high](const Matrix& u) {
      const double factor = step > 0 ? far.wavenumber * far.wavenumber / (2 * step) : 0;
      return std::pair(Matrix(factor * term->change(table_, u, far.k2n - step, far.k2n + step)),
                       Matrix(term->change(table_, u, k2n(low), k2n(high)) / (high - low)));
    });
  }

 private:
  /// The two wavenumbers of a difference quotient, which at 0 is one-sided.
  std::pair<double, double> wavenumbers_around(double scale) const {
    const double k = problem_.wavenumber;
    return {k - relative_step * k, k > 0 ? k + relative_step * k : 1e-8 * scale};
  }

  /// `rates_of` takes an entry's functions to the changes of a by n and by k.
  void add(unsigned material, const std::function<std::pair<Matrix, Matrix>(const Matrix&)>& rates_of) {
    for (const auto& [entry, scaling] : scalings_) {
      const auto [by_index, by_wavenumber] = rates_of(solution_.eigenfunctions.at(entry));
      Derivatives& part = result_[entry][material];
      part.by_index -= by_index.cwiseProduct(scaling).sum();
      part.by_wavenumber -= by_wavenumber.cwiseProduct(scaling).sum();
    }
  }

  const Solution& solution_;
  const CellTable& table_;
  const Problem& problem_;
  ByMaterial& result_;
  std::map<std::size_t, Matrix> scalings_;
};

}  // namespace

ByMaterial derivatives(const Solution& solution, const Problem& problem) {
  const CellTable& table = solution.space.table();
  ByMaterial result(solution.spectrum.eigenvalues.size());
  const rim::SerialBlas serial;
  for_each_order(solution, problem, all_entries(solution),
                 [&](const Problem& own, const auto& entries, const auto&) {
                   Perturbation perturbation(solution, own, entries, result);
                   perturbation.add_cells();
                   perturbation.add_robin_parts();
                   perturbation.add_exterior();
                 });
  add_up_over_processes(table, result);
  return result;
}

}  // namespace steklov
