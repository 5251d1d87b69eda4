#include "steklov/spectrum/decomposition.h"

#include "steklov/equation/revolution.h"
#include "steklov/spectrum/azimuthal_search.h"
#include "steklov/spectrum/orders.h"

namespace steklov {
namespace {

class SinglePencil : public Decomposition {
 public:
  void check(const SolveOptions& options) const override {
    if (!options.azimuthal_orders.empty()) {
      throw ParameterError("Search/Azimuthal orders",
                           "only a revolved domain has them; set Geometry/Revolved");
    }
  }

  Solution solve(const Mesh& /*mesh*/, const Space& /*space*/, const Problem& problem,
                 const SolveOptions& options, const PencilSolver& solve_pencil, bool keeps,
                 const BatchVisitor& visit) const override {
    return solve_pencil(problem, options, keeps, visit);
  }

  std::size_t sum(const Problem& whole,
                  const std::function<std::size_t(const Problem&)>& count) const override {
    return count(whole);
  }

  Problem problem_of(const Problem& whole, const rim::Eigenvalue& /*eigenvalue*/) const override {
    return whole;
  }
  std::vector<unsigned> orders_of(const rim::Eigenvalue& /*eigenvalue*/) const override { return {}; }
};

class PencilsByOrder : public Decomposition {
 public:
  void check(const SolveOptions& options) const override {
    if (options.search.count == 0 && options.search.any_real_part && options.azimuthal_orders.empty()) {
      throw ParameterError("Search/Imaginary range",
                           "alone it sets no end to the azimuthal orders; set Search/Real range too");
    }
  }

  /// No batch can be shown before the orders are joined.
  Solution solve(const Mesh& mesh, const Space& space, const Problem& problem, const SolveOptions& options,
                 const PencilSolver& solve_pencil, bool keeps, const BatchVisitor& visit) const override {
    Solution solution =
        search_all_orders(mesh, space, problem, options, [&](unsigned order, const rim::Settings& search) {
          SolveOptions own = options;
          own.search = search;
          own.search.enclosure.reset();  // it holds the solid's first values, and an order's may lie beyond
          own.search.spare = 0;
          if (order != (options.azimuthal_orders.empty() ? 0 : *options.azimuthal_orders.begin())) {
            // All orders share the mesh, and the first has its shortest waves.
            own.search.neighbours_of.reset();
          }
          return solve_pencil(problem_of_order(problem, order), own, keeps || visit, {});
        });
    if (visit) {
      for_each_batch(solution, [&](const EigenfunctionBatch& batch) { visit(solution, batch); });
    }
    if (!keeps) {
      solution.eigenfunctions.clear();
    }
    return solution;
  }

  std::size_t sum(const Problem& whole,
                  const std::function<std::size_t(const Problem&)>& count) const override {
    std::size_t total = 0;
    for (unsigned order = 0;; ++order) {
      const std::size_t own = count(problem_of_order(whole, order));
      if (own == 0) {
        return total;
      }
      total += own;
    }
  }

  Problem problem_of(const Problem& whole, const rim::Eigenvalue& eigenvalue) const override {
    return problem_of_order(whole, eigenvalue.block);
  }

  std::vector<unsigned> orders_of(const rim::Eigenvalue& eigenvalue) const override {
    return std::vector<unsigned>(eigenvalue.multiplicity, eigenvalue.block);
  }
};

}  // namespace

const Decomposition& decomposition_of(const Symmetry& symmetry) {
  static const SinglePencil single;
  static const PencilsByOrder by_order;
  if (symmetry.has_orders()) {
    return by_order;
  }
  return single;
}

}  // namespace steklov
