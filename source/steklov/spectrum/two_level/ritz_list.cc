#include "steklov/spectrum/two_level/ritz_list.h"

#include "steklov/spectrum/ritz.h"

namespace steklov {

RitzList::RitzList(const rim::Settings& search, bool refines_vectors, double shift,
                   const BlockIteration& iteration)
    : search_(search),
      refines_vectors_(refines_vectors),
      shift_(shift),
      values_(iteration.values()),
      errors_(Eigen::VectorXd::Zero(values_.size())) {
  divide();
}

Index RitzList::block_size_for(Index listed) {
  const Index size = listed + std::max(least_guards, listed / 3);
  return (std::max(size, 3 * least_guards) + Block::column_multiple - 1) / Block::column_multiple *
         Block::column_multiple;
}

Index RitzList::with_ties(Index count) const {
  count = std::min(count, values_.size());
  const Index last = count - 1;
  while (last >= 0 && count < values_.size() &&
         (values_[last] - values_[count]).real() <=
             std::max(search_.tie_width(values_[last]), merging_distance(values_[last]))) {
    ++count;
  }
  return count;
}

void RitzList::divide() {
  if (search_.count > 0) {
    wanted_ = with_ties(search_.count - search_.spare);
    listed_ = std::max(wanted_, with_ties(search_.count));
    end_ = values_[wanted_ - 1].real();
    return;
  }
  const auto count_from = [&](double end) {
    return (values_.real().array() >= end - 4 * search_.resolution(end)).count();
  };
  wanted_ = count_from(search_.region.re_min);
  if (search_.neighbours_of) {
    wanted_ = std::max(wanted_, count_from(search_.neighbours_of->re_min) + 1);
  }
  listed_ = wanted_ = with_ties(wanted_);
  end_ = std::min(search_.region.re_min, wanted_ > 0 ? values_[wanted_ - 1].real() : shift_);
}

double RitzList::allowance(Complex value) const {
  const double of_precision = search_.resolution(value) / 4;
  // Estimates compare the values of successive degrees, whose last steps are a tenth of the tolerance or so.
  const double of_tolerance = 3e-3 * search_.harmless_error;
  if (of_tolerance == 0) {
    return of_precision;
  }
  return std::max(std::min(of_precision, of_tolerance),
                  of_tolerance * std::min(1.0, std::abs(value) / search_.unit));
}

double RitzList::merging_distance(Complex value) const {
  return std::max(search_.resolution(value), 4 * allowance(value));
}

double RitzList::target(Index j) const {
  constexpr double within_reach = 100;  // times the rounding error
  constexpr double of_distance = 1e-3;  // a spare value only has to keep its place
  const double own = std::min(allowance(values_[j]), refines_vectors_ ? within_reach * rounding_ : HUGE_VAL);
  return std::max({own, rounding_, of_distance * (end_ - values_[j].real())});
}

void RitzList::note_step(const BlockIteration& iteration) {
  const Vector before = std::exchange(values_, iteration.values());
  const Eigen::VectorXd energies_before = std::exchange(energies_, iteration.residual_energies());
  conditions_ = iteration.conditions();
  rounding_ = iteration.rounding_error();
  divide();
  std::array<double, 2> sums{};
  for (const Index j : iteration.active()) {
    if (steps_ > 0 && j < listed_) {
      sums[0] += energies_[j] / target(j);
      sums[1] += energies_before[j] / target(j);
    }
  }
  ++steps_;
  if (sums[1] > 0) {
    rates_ = {sums[0] / sums[1], rates_[0]};
  }

  // The steps to come form a geometric series, with the slower of the last two rates.
  constexpr double slowest = 0.96;
  const double rate = std::min(std::max(rates_[0], rates_[1]), slowest);
  const double to_come = std::max(0.5, 2 * rate / (1 - rate));
  // A value that has moved without a direction of its own may be another one now.
  errors_ = errors_.cwiseMax((values_ - before).cwiseAbs() -
                             Eigen::VectorXd::Constant(values_.size(), 4 * rounding_));
  const double last = values_[values_.size() - 1].real();
  for (const Index j : iteration.active()) {
    // Temple's inequality gives the error before the step, with the block's end for the next eigenvalue.
    const double gap = std::max((values_[j].real() - last) / (shift_ - last), 1 - slowest);
    const double step = (before.array() - values_[j]).abs().minCoeff() - 4 * rounding_;
    errors_[j] = to_come * std::max(conditions_[j] * energies_[j] / gap, step);
  }
}

std::vector<Index> RitzList::unsettled() const {
  std::vector<Index> pairs;
  bool have_guards_settled = true;
  for (Index j = 0; j < values_.size(); ++j) {
    if (steps_ >= 2 && errors_[j] <= target(j)) {
      continue;
    }
    if (steps_ < 2 || j < listed_) {
      pairs.push_back(j);
      continue;
    }
    // An eigenfunction before the end with the share w in a guard adds this times w to its residual's energy.
    const double hidden = std::pow(end_ - values_[j].real(), 2) / (shift_ - end_);
    constexpr double least_share = 0.1;
    have_guards_settled = have_guards_settled && energies_[j] <= least_share * hidden;
  }
  // The guards work for as long as any pair does, since they also keep the gap behind the listed values wide.
  if (steps_ >= 2 && !(pairs.empty() && have_guards_settled)) {
    for (Index j = listed_; j < values_.size(); ++j) {
      pairs.push_back(j);
    }
  }
  return pairs;
}

bool RitzList::lacks_guards() const {
  constexpr double least_gap = 0.1;  // a smaller one takes more steps than a larger block costs
  return steps_ >= 2 &&
         (!has_room_for_guards() || end_ - values_[values_.size() - 1].real() < least_gap * (shift_ - end_));
}

rim::Region RitzList::searched_region(const rim::Region& whole) const {
  rim::Region region = whole;
  for (const Complex value : values_.head(listed_)) {
    region = region.joined(rim::Region{value.real(), value.real(), value.imag(), value.imag()}.grown(
        shift_ - values_[0].real()));
  }
  const double after = values_[listed_].real();
  region.re_min = (after + (listed_ > 0 ? values_[listed_ - 1].real() : shift_)) / 2;
  if (search_.count > 0) {
    return region;
  }
  rim::Region ranges = search_.region_within(region);
  if (search_.neighbours_of) {
    ranges.re_min = std::min(ranges.re_min, region.re_min);
    // The neighbour on the right is the last of those beyond the range.
    const Index beyond = (values_.real().array() > search_.neighbours_of->re_max).count();
    if (beyond > 0) {
      const double neighbour = values_[std::min(beyond, listed_) - 1].real();
      ranges.re_max = std::max(ranges.re_max, neighbour + (neighbour - search_.neighbours_of->re_max) / 4);
    }
  }
  return ranges;
}

rim::Result RitzList::result(const rim::Region& whole, const Matrix& vectors) const {
  rim::Result result;
  result.complete = true;
  result.region = searched_region(whole);
  const Vector listed = values_.head(listed_);
  const bool is_real = (values_.imag().array() == 0).all();
  std::optional<Complex> nearest;
  for (const std::vector<Index>& group :
       groups_of(listed, [&](Complex value) { return merging_distance(value); })) {
    rim::Eigenvalue found;
    found.value = listed(group).mean();
    found.multiplicity = group.size();
    found.vectors = vectors(Eigen::all, group);
    found.residual = std::sqrt(energies_(group).maxCoeff() / std::abs(shift_ - found.value));
    found.condition = conditions_(group).maxCoeff();
    found.error_bound = found.condition * rounding_ +
                        (errors_(group).array() + (listed(group).array() - found.value).abs()).maxCoeff();
    const double doubt = std::max(found.error_bound, search_.resolution(found.value));
    if (result.region.distance(found.value) <= doubt) {
      found.on_edge = search_.count == 0 && rim::is_on_edge(result.region, found.value, doubt, is_real);
      result.eigenvalues.push_back(std::move(found));
      continue;
    }
    if (found.value.real() > result.region.re_max) {
      result.seen_to_the_right.push_back(found.value);
    }
    if (!nearest || result.region.distance(found.value) < result.region.distance(*nearest)) {
      nearest = found.value;
    }
  }
  if (result.eigenvalues.empty()) {
    result.nearest = nearest;
  }
  return result;
}

}  // namespace steklov
