// The left eigenvector of a complex symmetric pencil is the conjugate of the right one. So a change da of the
// form moves a simple eigenvalue by −da(u, u) / b(u, u), and the mean of a multiple one by the trace of that.
#include <rim/support/linear_algebra.h>
#include <steklov/spectrum/derivatives.h>

#include "steklov/equation/forms/assembly.h"
#include "steklov/equation/forms/slot_values.h"
#include "steklov/spectrum/normalization.h"

namespace steklov {
namespace {

/// For a change of k. A difference quotient of k²n is exact, up to rounding, for n = n1 + i·n2/k.
Variation wavenumber_variation(const Medium& medium, const Site& at) {
  const auto index = [&](double k) { return medium.refractive_index(at.position, at.material, k); };
  const auto k2n = [&](double k) { return k * k * index(k); };
  const double k = at.wavenumber;
  if (k == 0) {
    constexpr double tiny = 1e-30;  // k²n vanishes at 0, so nothing cancels
    return {1, 0, k2n(tiny) / tiny};
  }
  const double step = 1e-5 * k;  // near the cube root of the rounding unit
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
  for (const auto& [entry, material, part] : table.team.gather(shares)) {
    own[entry][material].by_index += part.by_index;
    own[entry][material].by_wavenumber += part.by_wavenumber;
  }
}

}  // namespace

std::vector<std::map<unsigned, Derivatives>> derivatives(const Solution& solution, const Problem& problem) {
  const CellTable& table = solution.space.table();
  std::vector<Matrix> scalings;
  for (std::size_t entry = 0; entry < solution.spectrum.eigenvalues.size(); ++entry) {
    scalings.emplace_back(dual_scaling(solution, entry) / solution.spectrum.eigenvalues[entry].multiplicity);
  }
  const ElementFamily::SlotSampler sampler = table.family->slot_sampler(table);

  const rim::SerialBlas serial;
  const Equation& equation = *problem.equation;
  std::vector<std::map<unsigned, Derivatives>> result(scalings.size());
  for (std::size_t cell = 0; cell < table.cells.size(); ++cell) {
    const Matrix by_index = reference_integrands(table, problem, cell, [&](const Site& at) {
      return equation.derivative(at, {0, 1, at.wavenumber * at.wavenumber});
    });
    const Matrix by_wavenumber = reference_integrands(table, problem, cell, [&](const Site& at) {
      return equation.derivative(at, wavenumber_variation(*problem.medium, at));
    });
    for (std::size_t entry = 0; entry < result.size(); ++entry) {
      SlotValues u(table, sampler, cell, solution.eigenfunctions.at(entry));
      Derivatives& part = result[entry][table.cells[cell].material];
      part.by_index -= u.form(by_index).cwiseProduct(scalings[entry]).sum();
      part.by_wavenumber -= u.form(by_wavenumber).cwiseProduct(scalings[entry]).sum();
    }
  }
  add_up_over_processes(table, result);
  return result;
}

}  // namespace steklov
