#include "rim/search/recursion.h"

#include <algorithm>

#include "rim/search/quadrature.h"

namespace rim {
namespace {

void append_halves(const Region& box, Boxes& boxes) {
  const auto [low, high] = box.halves();
  boxes.push_back(low);
  boxes.push_back(high);
}

}  // namespace

Region bounding_box(const Boxes& boxes) {
  Region hull = boxes.front();
  for (const Region& box : boxes) {
    hull = hull.joined(box);
  }
  return hull;
}

Recursion::Recursion(Problem& problem, const ReducedModel& model)
    : problem_(problem), model_(model), indicator_(model, problem.norm_b()) {
  for (Index i = 0; i < model.size(); ++i) {
    ritz_values_.push_back(model.ritz_value(i));
  }
}

std::vector<Reading> Recursion::read(const Boxes& boxes) const {
  std::vector<Reading> readings = indicator_.read(boxes);
  for (std::size_t i = 0; i < boxes.size(); ++i) {
    problem_.note_box(boxes[i], readings[i].indicator);
  }
  return readings;
}

std::vector<Index> Recursion::ritz_values_in(const Region& box) const {
  const Circle circle(box);
  std::vector<Index> inside;
  for (Index i = 0; i < model_.size(); ++i) {
    if (circle.contains(ritz_values_[i])) {
      inside.push_back(i);
    }
  }
  return inside;
}

bool Recursion::is_near(const Boxes& boxes, Index i) const {
  return std::any_of(boxes.begin(), boxes.end(),
                     [&](const Region& box) { return Circle(box).contains(ritz_values_[i]); });
}

bool Recursion::is_sharp(Index i) const {
  return std::abs(ritz_values_[i] - model_.shift) <= 30 * problem_.scale_at(ritz_values_[i]);
}

bool Recursion::can_split(const Region& box) const {
  return box.diameter() > 1e4 * epsilon * std::max(problem_.scale_at(box.center()), std::abs(model_.shift));
}

Recursion::Classification Recursion::classify(Boxes boxes, Guide guide) const {
  struct LiveBox {
    Region box;
    Reading reading;
    std::vector<Index> inside;

    bool is_proved_empty() const { return reading.trusted && inside.empty(); }
  };
  const Region area = bounding_box(boxes);
  Classification result;
  std::vector<LiveBox> live;
  while (!boxes.empty()) {
    const std::vector<Reading> readings = read(boxes);
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      LiveBox entry{boxes[i], readings[i], ritz_values_in(boxes[i])};
      const bool is_dropped =
          entry.reading.resolved && entry.reading.indicator < problem_.settings().threshold;
      if (guide == Guide::indicator ? !is_dropped : !entry.is_proved_empty()) {
        live.push_back(std::move(entry));
      } else {
        (entry.is_proved_empty() ? result.cleared : result.dropped).push_back(entry.box);
      }
    }
    boxes.clear();
    if (live.empty()) {
      break;
    }
    // Measuring against the hull of what is live bounds the number of boxes, yet zooms in on a small cluster.
    Region hull = live.front().box;
    for (const LiveBox& entry : live) {
      hull = hull.joined(entry.box);
    }
    const auto kept = std::stable_partition(live.begin(), live.end(), [&](const LiveBox& entry) {
      const auto all_inside = [&](const auto& holds) {
        return entry.reading.trusted && !entry.inside.empty() &&
               std::all_of(entry.inside.begin(), entry.inside.end(), holds);
      };
      // Smaller circles leave out what lies beyond the area, which may be a cluster of any size.
      if (all_inside([&](Index j) { return !area.contains(ritz_values_[j]); })) {
        return !can_split(entry.box);
      }
      const bool is_ready_for_extraction = all_inside([&](Index j) { return is_sharp(j); });
      return is_ready_for_extraction || entry.box.diameter() <= hull.diameter() / 7 || !can_split(entry.box);
    });
    std::for_each(kept, live.end(), [&](const LiveBox& entry) { append_halves(entry.box, boxes); });
    live.erase(kept, live.end());
  }
  for (const LiveBox& entry : live) {
    (entry.is_proved_empty() ? result.cleared : result.live).push_back(entry.box);
    result.resolved = result.resolved && entry.reading.resolved;
  }
  return result;
}

std::vector<bool> Recursion::isolate(Boxes boxes) const {
  std::vector<bool> reached(model_.size());
  while (!boxes.empty()) {
    const std::vector<Reading> readings = read(boxes);
    Boxes next;
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      if (readings[i].indicator < problem_.settings().threshold) {
        continue;
      }
      std::vector<Index> inside = ritz_values_in(boxes[i]);
      inside.erase(std::remove_if(inside.begin(), inside.end(), [&](Index j) { return reached[j]; }),
                   inside.end());
      const bool one_cluster = std::all_of(inside.begin(), inside.end(), [&](Index j) {
        return std::abs(ritz_values_[j] - ritz_values_[inside.front()]) < boxes[i].diameter() / 8;
      });
      if (one_cluster || !can_split(boxes[i])) {
        std::for_each(inside.begin(), inside.end(), [&](Index j) { reached[j] = true; });
      } else {
        append_halves(boxes[i], next);
      }
    }
    boxes = std::move(next);
  }
  return reached;
}

}  // namespace rim
