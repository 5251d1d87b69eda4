#include "rim/search/accelerated_search.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "rim/search/eigenspace.h"
#include "rim/search/quadrature.h"

namespace rim {
namespace {

constexpr Index largest_block = 64;
/// Where a basis shows so many copies of a value there may well be hundreds, as in a null space.
constexpr Index many_copies = 8;

Index next_size(Index size, Index block_size) {
  return size + std::max({Index{12}, 2 * block_size, size / 4});
}

/// Reorders the Schur form so that the converged ones of the wanted Ritz values lead. Returns their old
/// places.
std::vector<Index> bring_converged_forward(ReducedModel& model, const std::vector<bool>& wanted) {
  std::vector<Index> place(model.size());
  std::iota(place.begin(), place.end(), 0);
  std::vector<Index> candidates;
  std::copy_if(place.begin(), place.end(), std::back_inserter(candidates),
               [&](Index i) { return wanted[i]; });
  const Eigen::VectorXd sizes = model.schur.triangle.diagonal().cwiseAbs();
  std::sort(candidates.begin(), candidates.end(), [&](Index i, Index j) { return sizes[i] > sizes[j]; });

  Index leading = 0;
  for (const Index candidate : candidates) {
    const auto position = std::find(place.begin(), place.end(), candidate);
    model.schur.move(position - place.begin(), leading);
    std::rotate(place.begin() + leading, position, position + 1);
    const double residual = (model.overflow * model.schur.rotation.col(leading)).norm();
    if (residual <= std::max(50 * epsilon * sizes[candidate], epsilon * model.norm)) {
      ++leading;
    }
  }
  place.resize(leading);
  return place;
}

/// The largest group of nearly equal values among the chosen Ritz values.
struct MultipleValue {
  MultipleValue(const ReducedModel& model, const std::function<bool(Index)>& is_chosen) {
    std::vector<Index> chosen;
    for (Index i = 0; i < model.size(); ++i) {
      if (is_chosen(i)) {
        chosen.push_back(i);
      }
    }
    const Eigen::ArrayXcd thetas = model.schur.triangle.diagonal()(chosen);
    for (Index i = 0; i < thetas.size(); ++i) {
      if (const Index own = ((thetas - thetas[i]).abs() < 1e-8 * std::abs(thetas[i])).count(); own > copies) {
        copies = own;
        value = model.ritz_value(chosen[i]);
      }
    }
    for (Index i = 0; i < model.size(); ++i) {
      // Rounding starts further copies, which are still on their way.
      if (const double distance = std::abs(model.ritz_value(i) - value);
          distance > 1e-3 * std::abs(value - model.shift)) {
        gap = std::min(gap, distance);
      }
    }
  }

  Index copies = 0;
  Complex value;
  /// The distance from the other Ritz values.
  double gap = std::numeric_limits<double>::infinity();
};

/// Whether the leading Ritz values have fewer copies than the block has columns, even if those count that are
/// merely close, or as strongly coupled as the fragments of a Jordan block.
bool has_spare_column(const ReducedModel& model, Index count) {
  const Matrix& triangle = model.schur.triangle;
  for (Index i = 0; i < count; ++i) {
    Index copies = 0;
    for (Index j = 0; j < count; ++j) {
      const double coupling = std::abs(triangle(std::min(i, j), std::max(i, j)));
      copies += std::abs(triangle(i, i) - triangle(j, j)) < 1e-6 * std::abs(triangle(i, i)) + 0.01 * coupling
                    ? 1
                    : 0;
    }
    if (copies >= model.start.cols()) {
      return false;
    }
  }
  return true;
}

double greatest_distance(const Region& area, Complex shift) {
  const Circle circle(area);
  return std::abs(circle.center - shift) + circle.radius;
}

/// Two groups of boxes, cut across the longer side of their hull; the right or upper one comes second.
std::pair<Boxes, Boxes> bisect(const Boxes& boxes) {
  const auto [low, high] = bounding_box(boxes).halves();
  std::pair<Boxes, Boxes> groups;
  for (const Region& box : boxes) {
    (low.contains(box.center()) ? groups.first : groups.second).push_back(box);
  }
  if (groups.first.empty() || groups.second.empty()) {
    return {{low}, {high}};
  }
  return groups;
}

void clip(Boxes& boxes, double left) {
  boxes.erase(
      std::remove_if(boxes.begin(), boxes.end(), [&](const Region& box) { return box.re_max <= left; }),
      boxes.end());
  for (Region& box : boxes) {
    box.re_min = std::max(box.re_min, left);
  }
}

}  // namespace

Index AcceleratedSearch::first_block_size() const {
  return std::clamp<Index>(problem_.traits().block_size, 2, largest_block);
}

Index AcceleratedSearch::basis_limit(Index block_size, int failures) const {
  // The Schur form of a long basis costs more than a new shift, unless factorizations are dear.
  const Index usual = problem_.size() < 20000 ? 128 : 240;
  return std::min<Index>(std::max(usual, 8 * block_size) * (1 + failures / 2), 640);
}

void AcceleratedSearch::deflate(const KrylovBasis& basis, const ReducedModel& model, Index count) {
  const auto coordinates = model.schur.rotation.leftCols(count);
  found_.append(model.shift, basis.expand(coordinates), product(model.coupling, coordinates),
                model.schur.triangle.topLeftCorner(count, count));
}

Recursion::Classification AcceleratedSearch::classify(const Recursion& recursion, const ReducedModel& model,
                                                      Patch& patch, Guide& guide) {
  guide = Guide::indicator;
  Recursion::Classification sorted = recursion.classify(patch.open, guide);
  Boxes cleared = std::move(sorted.cleared);
  if (!with_probe_) {
    sorted.dropped.clear();
  } else if (!sorted.dropped.empty() && (sorted.live.empty() || patch.has_stalled)) {
    guide = Guide::probe;
    sorted.dropped.insert(sorted.dropped.end(), sorted.live.begin(), sorted.live.end());
    sorted = recursion.classify(sorted.dropped, guide);
    cleared.insert(cleared.end(), sorted.cleared.begin(), sorted.cleared.end());
  }
  if (with_probe_ && patch.has_stalled) {
    guide = Guide::probe;
  }
  if (!cleared.empty() && found_.count() > 0) {
    probes_.push_back({std::move(cleared), model});
  }
  patch.open = sorted.live;
  patch.open.insert(patch.open.end(), sorted.dropped.begin(), sorted.dropped.end());
  return sorted;
}

bool AcceleratedSearch::takes_eigenspace(const ReducedModel& model, const Recursion& recursion,
                                         const Boxes& boxes, double greatest_gap) {
  const MultipleValue multiple(model,
                               [&](Index i) { return recursion.is_sharp(i) && recursion.is_near(boxes, i); });
  const double gap = std::min(multiple.gap, greatest_gap);
  const auto is_same = [&](Complex other) { return std::abs(other - multiple.value) < gap / 2; };
  if (multiple.copies < many_copies ||
      std::any_of(tried_eigenspaces_.begin(), tried_eigenspaces_.end(), is_same)) {
    return false;
  }
  tried_eigenspaces_.push_back(multiple.value);
  const Index before = found_.count();
  complete_eigenspace(problem_, multiple.value, gap, found_);
  return found_.count() > before;
}

AcceleratedSearch::Outcome AcceleratedSearch::run_round(const ShiftInvert& op, Patch& patch,
                                                        Index& block_size, double first_diameter,
                                                        bool is_repeat) {
  KrylovBasis basis(op, found_, block_size);
  const Index missing = is_repeat || patch.failures > 0 ? 0 : patch.expected - found_.count();
  // A basis that is a little longer than usual is cheaper than a second one.
  const Index usual = basis_limit(block_size, patch.failures);
  const Index limit = 4 * missing < 3 * usual / 2 ? std::max(usual, 4 * missing) : usual;
  const double capture_radius = 3 * greatest_distance(bounding_box(patch.open), op.shift());
  // Each size costs a Schur form, so those are left out that are surely too small, or nearly the last.
  for (Index size = std::max(next_size(2 * block_size, block_size),
                             limit > usual ? limit : std::min(3 * missing, limit));
       ;) {
    basis.grow(basis.size() < limit && 5 * size > 4 * limit ? limit : size);
    ReducedModel model = basis.reduce();
    const Recursion recursion(problem_, model);
    Guide guide = Guide::indicator;
    const Recursion::Classification sorted = this->classify(recursion, model, patch, guide);
    if (patch.open.empty()) {
      return Outcome::cleared;
    }
    if (takes_eigenspace(model, recursion, sorted.live, capture_radius)) {
      return Outcome::repeat;
    }
    // A basis needs two or three vectors for each eigenvalue, and its Ritz values show how many there are.
    Index cluster = 0;
    for (Index i = 0; i < model.size() && !sorted.resolved; ++i) {
      cluster += recursion.is_near(sorted.live, i) ? 1 : 0;
    }
    size = std::max(next_size(basis.size(), block_size), basis.size() < limit ? 3 * cluster : 0);
    // A basis that resolves the boxes lacks only the vectors' last digits. One more step costs fewer solves
    // than a new basis.
    const bool is_worth_a_step = sorted.resolved && problem_.has_large_factors();
    const bool is_full = basis.size() >= (is_worth_a_step ? next_size(limit, block_size) : limit);
    // What is left may be a speck far from the shift, which a shift of its own clears with a few vectors.
    const Region rest = bounding_box(patch.open);
    const bool has_moved_away = problem_.has_cheap_shifts() && patch.failures == 0 &&
                                basis.size() >= 2 * next_size(2 * block_size, block_size) &&
                                rest.diameter() < 0.5 * first_diameter &&
                                rest.distance(op.shift()) > rest.diameter();
    const bool is_last = basis.is_invariant() || is_full || has_moved_away;
    if (!sorted.resolved && !is_last) {
      continue;
    }

    // The indicator picks the eigenvalues of the live boxes; the probe takes whatever it has passed over.
    // Converged neighbours are deflated too, which shortens the next basis.
    const std::vector<bool> picked = recursion.isolate(sorted.live);
    std::vector<bool> wanted(model.size());
    std::vector<bool> required(model.size());
    for (Index i = 0; i < model.size(); ++i) {
      const bool inside = recursion.is_near(patch.open, i);
      const bool neighbour = !inside && std::abs(model.ritz_value(i) - op.shift()) <= capture_radius;
      wanted[i] = recursion.is_sharp(i) && (neighbour || (inside && (picked[i] || guide == Guide::probe)));
      required[i] = wanted[i] && inside;
    }
    const std::vector<Index> converged = bring_converged_forward(model, wanted);
    std::size_t passed_over = 0;
    for (const Index i : converged) {
      passed_over += required[i] && !picked[i] ? 1 : 0;
      required[i] = false;
    }
    const bool settled = sorted.resolved && std::count(required.begin(), required.end(), true) == 0;
    if (!is_last && !(settled && (!converged.empty() || !patch.has_stalled))) {
      continue;
    }
    const auto count = static_cast<Index>(converged.size());
    deflate(basis, model, count);
    problem_.note_found_by_probe(passed_over);
    if (settled && count > 0 && count < model.size() && problem_.traits().symmetric &&
        problem_.has_large_factors() && has_spare_column(model, count)) {
      patch.rest = model.deflated(count);
    }
    // A block finds no more copies of an eigenvalue than it has columns.
    if (MultipleValue(model, [&](Index i) { return i < count; }).copies >=
        (is_repeat ? block_size : std::max<Index>(block_size, 5))) {
      block_size = std::min(2 * block_size, largest_block);
    }
    const bool had_stalled = std::exchange(patch.has_stalled, count == 0);
    return sorted.resolved && !has_moved_away && (count > 0 || !had_stalled) ? Outcome::repeat
                                                                             : Outcome::needs_new_shift;
  }
}

Boxes AcceleratedSearch::clear(const Region& region, const std::function<double()>& left_limit,
                               Index expected) {
  constexpr int most_failures = 12;
  Boxes unresolved;
  // A long row of eigenvalues is cut into as many patches as it fills bases.
  const Index missing = expected - found_.count();
  const Index per_basis = basis_limit(first_block_size(), 0) / 2;
  const Index subregions =
      region.width() > 4 * region.height() ? std::max<Index>((missing + per_basis - 1) / per_basis, 1) : 1;
  std::vector<Patch> patches;
  for (Index i = 0; i < subregions; ++i) {
    const auto cut = [&](Index j) {
      return j == subregions ? region.re_max : region.re_min + region.width() * j / subregions;
    };
    patches.push_back({{{cut(i), cut(i + 1), region.im_min, region.im_max}},
                       0,
                       false,
                       expected - missing * i / subregions});
  }
  for (Index shifts = 0; !patches.empty();) {
    Patch patch = std::move(patches.back());
    patches.pop_back();
    if (left_limit) {
      clip(patch.open, left_limit());
    }
    if (patch.open.empty() || found_.count() == problem_.size()) {
      continue;
    }
    const Region area = bounding_box(patch.open);
    const bool exhausted = patch.failures > most_failures || shifts > 100 + 2 * found_.count();
    const std::optional<ShiftInvert> op = exhausted ? std::nullopt : ShiftInvert::near(problem_, area);
    if (!op) {
      unresolved.push_back(area);
      continue;
    }
    ++shifts;
    const Index found_before = found_.count();
    Index block_size = first_block_size();
    Outcome outcome = Outcome::repeat;
    for (bool is_repeat = false; outcome == Outcome::repeat; is_repeat = true) {
      outcome = run_round(*op, patch, block_size, area.diameter(), is_repeat);
      if (left_limit) {
        clip(patch.open, left_limit());
      }
      if (const std::optional<ReducedModel> rest = std::exchange(patch.rest, {});
          rest && !patch.open.empty()) {
        Guide guide = Guide::indicator;
        classify(Recursion(problem_, *rest), *rest, patch, guide);
      }
      if (patch.open.empty()) {
        outcome = Outcome::cleared;
      }
    }
    problem_.report("search: " + std::to_string(found_.count()) + " eigenvalues after " +
                    std::to_string(shifts) + (shifts == 1 ? " shift" : " shifts"));
    if (outcome == Outcome::cleared) {
      continue;
    }
    if (bounding_box(patch.open).diameter() < 0.6 * area.diameter()) {
      patches.push_back({std::move(patch.open), 0});
      continue;
    }
    const int failures = found_.count() > found_before ? 0 : patch.failures + 1;
    auto [low, high] = bisect(patch.open);
    patches.push_back({std::move(low), failures});
    patches.push_back({std::move(high), failures});
  }
  return found_.count() == problem_.size() ? Boxes() : unresolved;
}

void AcceleratedSearch::explore(const Region& area, Index count) {
  const std::optional<ShiftInvert> op = ShiftInvert::near(problem_, area);
  if (!op) {
    return;
  }
  const Index block_size = first_block_size();
  KrylovBasis basis(*op, found_, block_size);
  for (bool done = false; !done;) {
    basis.grow(next_size(basis.size(), block_size));
    ReducedModel model = basis.reduce();
    const Recursion recursion(problem_, model);
    std::vector<bool> wanted(model.size());
    for (Index i = 0; i < model.size(); ++i) {
      // Far values would be blurred by the largest θ, or be infinite eigenvalues under rounding.
      const double distance = std::abs(model.ritz_value(i) - op->shift());
      wanted[i] =
          recursion.is_sharp(i) && distance * model.norm < 1e4 && distance < 100 * problem_.scale_at(0);
    }
    const auto converged = static_cast<Index>(bring_converged_forward(model, wanted).size());
    done = converged >= count || basis.is_invariant() || basis.size() >= basis_limit(block_size, 0);
    if (done) {
      deflate(basis, model, converged);
    }
  }
}

}  // namespace rim
