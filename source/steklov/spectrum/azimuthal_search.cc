#include "steklov/spectrum/azimuthal_search.h"

#include "steklov/base/text.h"
#include "steklov/equation/revolution.h"
#include "steklov/spectrum/inertia.h"

namespace steklov {
namespace {

constexpr double no_cut = -std::numeric_limits<double>::infinity();

class AzimuthalSearch {
 public:
  AzimuthalSearch(const Mesh& mesh, const Space& space, const Problem& problem, const SolveOptions& options,
                  const OrderSolver& solve_order)
      : mesh_(mesh), space_(space), problem_(problem), options_(options), solve_order_(solve_order) {}

  /// False if the orders have not come to an end.
  bool run() {
    constexpr unsigned most_orders = 2000;  // a few minutes' work
    const std::set<unsigned>& chosen = options_.azimuthal_orders;
    const double count = options_.search.count;
    // A ball has about so many of its first values in the order 0, and one fewer in each next order.
    auto expected =
        static_cast<unsigned>(std::ceil(chosen.empty() ? std::sqrt(count) : count / chosen.size()));
    for (const unsigned order : chosen) {
      solve(order, expected + 1);
    }
    for (unsigned order = 0; chosen.empty(); ++order) {
      deepen(order == 0 ? no_cut : top_of(by_order_.at(order - 1)));
      const double end = cut();
      if (order > 0 && end != no_cut) {
        expected = count_beyond(by_order_.at(order - 1), end);
      }
      // The test costs as much as a condensation, and fails while the last order still had many values.
      if (order > 0 && end != no_cut && expected <= 1 && ends_at(order, end)) {
        break;
      }
      if (order == most_orders) {
        return false;
      }
      solve(order, expected + 1);
      expected = std::max(expected, 2U) - 1;
    }
    deepen(no_cut);  // a deeper search only moves the cut to the right
    return true;
  }

  Solution joined() {
    const double end = cut();
    const Solution& first = by_order_.begin()->second;
    Solution all{space_};
    all.boundary_mass = first.boundary_mass;
    all.pencil_kind = first.pencil_kind;
    all.seconds = seconds_;
    all.condensation_flops = flops_;
    all.unit = first.unit;
    rim::Result& spectrum = all.spectrum;
    spectrum.complete = true;
    spectrum.region = first.spectrum.region;
    spectrum.statistics = statistics_;
    std::multimap<double, std::pair<rim::Eigenvalue*, Matrix*>, std::greater<>> by_real_part;
    for (auto& [order, own] : by_order_) {
      add_verdict(order, own.spectrum, spectrum);
      for (std::size_t i = 0; i < own.spectrum.eigenvalues.size(); ++i) {
        rim::Eigenvalue& found = own.spectrum.eigenvalues[i];
        if (options_.search.count == 0 || found.value.real() >= end) {
          by_real_part.insert(
              {found.value.real(), {&found, own.eigenfunctions.empty() ? nullptr : &own.eigenfunctions[i]}});
        }
      }
    }
    for (const auto& [part, found] : by_real_part) {
      spectrum.eigenvalues.push_back(std::move(*found.first));
      if (found.second != nullptr) {
        all.eigenfunctions.push_back(std::move(*found.second));
      }
    }
    if (options_.search.count > 0 && end != no_cut) {
      spectrum.region.re_min = end;
    }
    if (!spectrum.eigenvalues.empty()) {
      spectrum.nearest.reset();
    }
    if (options_.search.verification == rim::Verification::determinant && spectrum.complete) {
      spectrum.determinant_count = spectrum.count();  // each order's has agreed with its list
    }
    return all;
  }

 private:
  static double top_of(const Solution& solution) {
    return solution.spectrum.eigenvalues.empty() ? no_cut : solution.spectrum.eigenvalues[0].value.real();
  }

  static unsigned count_beyond(const Solution& solution, double end) {
    unsigned count = 0;
    for (const rim::Eigenvalue& found : solution.spectrum.eigenvalues) {
      count += found.value.real() >= end ? found.multiplicity : 0;
    }
    return count;
  }

  static void add_verdict(unsigned order, const rim::Result& own, rim::Result& all) {
    all.complete = all.complete && own.complete;
    all.region = all.region.joined(own.region);
    all.unresolved.insert(all.unresolved.end(), own.unresolved.begin(), own.unresolved.end());
    all.boxes.insert(all.boxes.end(), own.boxes.begin(), own.boxes.end());
    all.seen_to_the_right.insert(all.seen_to_the_right.end(), own.seen_to_the_right.begin(),
                                 own.seen_to_the_right.end());
    for (const std::string& warning : own.warnings) {
      all.warnings.push_back(text("in the azimuthal order ", order, ", ", warning));
    }
    if (own.nearest &&
        (!all.nearest || all.region.distance(*own.nearest) < all.region.distance(*all.nearest))) {
      all.nearest = own.nearest;
    }
  }

  /// The real part at which the wanted eigenvalues end, as far as the known ones show.
  double cut() const {
    const rim::Settings& search = options_.search;
    if (search.count == 0) {
      return search.any_real_part ? no_cut : search.region.re_min - search.resolution(search.region.re_min);
    }
    std::vector<double> parts;
    for (const auto& entry : by_order_) {
      for (const rim::Eigenvalue& found : entry.second.spectrum.eigenvalues) {
        parts.resize(parts.size() + std::size_t{found.multiplicity} * found.repeats, found.value.real());
      }
    }
    if (parts.size() < search.count) {
      return no_cut;
    }
    std::sort(parts.begin(), parts.end(), std::greater<>());
    const double last = parts[search.count - 1];
    // The mesh parts a value that several orders share, and the cut should leave it whole.
    return last - std::max(search.tie_width(last), 4 * search.resolution(last));
  }

  void solve(unsigned order, unsigned count) {
    rim::Settings search = options_.search;
    search.count = search.count > 0 ? count : 0;
    if (search.progress) {
      search.progress(text("the azimuthal order ", order));
    }
    Solution& solution = by_order_.insert_or_assign(order, solve_order_(order, search)).first->second;
    is_exhausted_[order] = search.count == 0 || solution.spectrum.count() < count;
    for (rim::Eigenvalue& found : solution.spectrum.eigenvalues) {
      found.block = order;
      found.repeats = order > 0 ? 2 : 1;
    }
    seconds_.condensation += solution.seconds.condensation;
    seconds_.search += solution.seconds.search;
    flops_ += solution.condensation_flops;
    const rim::Statistics& own = solution.spectrum.statistics;
    statistics_ = {statistics_.factorizations + own.factorizations, statistics_.solves + own.solves,
                   statistics_.boxes + own.boxes, statistics_.found_by_probe + own.found_by_probe};
  }

  /// Searches again in the orders whose lists end to the right of the cut, and of `limit`.
  void deepen(double limit) {
    for (;;) {
      std::optional<unsigned> shortest;
      double end = std::max(cut(), limit);
      for (const auto& [order, solution] : by_order_) {
        if (!is_exhausted_.at(order) && solution.spectrum.region.re_min > end) {
          shortest = order;
          end = solution.spectrum.region.re_min;
        }
      }
      if (!shortest) {
        return;
      }
      solve(*shortest, 2 * count_beyond(by_order_.at(*shortest), no_cut));
    }
  }

  bool ends_at(unsigned order, double t) const {
    return negative_inertia(mesh_, space_, problem_of_order(problem_, order), t) == 0;
  }

  const Mesh& mesh_;
  const Space& space_;
  const Problem& problem_;
  const SolveOptions& options_;
  const OrderSolver& solve_order_;
  std::map<unsigned, Solution> by_order_;
  /// For each order, whether no longer list is to be had.
  std::map<unsigned, bool> is_exhausted_;
  Seconds seconds_;
  double flops_ = 0;
  rim::Statistics statistics_;
};

}  // namespace

Solution search_all_orders(const Mesh& mesh, const Space& space, const Problem& problem,
                           const SolveOptions& options, const OrderSolver& solve_order) {
  AzimuthalSearch search(mesh, space, problem, options, solve_order);
  const bool has_ended = search.run();
  Solution solution = search.joined();
  if (!has_ended) {
    solution.spectrum.complete = false;
    solution.spectrum.warnings.emplace_back(
        "azimuthal orders beyond those searched may reach the region; list some in Search/Azimuthal orders");
  }
  return solution;
}

}  // namespace steklov
