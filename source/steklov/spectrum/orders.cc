#include "steklov/spectrum/orders.h"

#include <boost/range/iterator_range_core.hpp>
#include <numeric>

#include "steklov/base/side_by_side.h"
#include "steklov/discretization/cell_table.h"
#include "steklov/equation/revolution.h"
#include "steklov/spectrum/decomposition.h"

namespace steklov {

Problem problem_of_entry(const Solution& solution, const Problem& problem, std::size_t entry) {
  return decomposition_of(*solution.space.table().symmetry)
      .problem_of(problem, solution.spectrum.eigenvalues[entry]);
}

void for_each_order(const Solution& solution, const Problem& problem, const std::vector<std::size_t>& entries,
                    const OrderVisitor& body) {
  std::map<unsigned, std::pair<std::vector<std::size_t>, std::vector<Index>>> by_order;
  for (std::size_t place = 0; place < entries.size(); ++place) {
    auto& [own, places] = by_order[solution.spectrum.eigenvalues[entries[place]].block];
    own.push_back(entries[place]);
    places.push_back(static_cast<Index>(place));
  }
  for (const auto& [order, lists] : by_order) {
    body(problem_of_entry(solution, problem, lists.first[0]), lists.first, lists.second);
  }
}

std::vector<std::size_t> all_entries(const Solution& solution) {
  std::vector<std::size_t> entries(solution.spectrum.eigenvalues.size());
  std::iota(entries.begin(), entries.end(), 0);
  return entries;
}

void for_each_batch(const Solution& solution, const std::function<void(const EigenfunctionBatch&)>& body) {
  const std::vector<rim::Eigenvalue>& eigenvalues = solution.spectrum.eigenvalues;
  const auto functions = solution.eigenfunctions.begin();
  for (std::size_t first = 0, last = 0; first < solution.eigenfunctions.size(); first = last) {
    while (last < eigenvalues.size() && eigenvalues[last].block == eigenvalues[first].block) {
      ++last;
    }
    body({first, last,
          side_by_side(static_cast<Index>(solution.space.n_dofs()),
                       boost::make_iterator_range(functions + first, functions + last))});
  }
}

}  // namespace steklov
