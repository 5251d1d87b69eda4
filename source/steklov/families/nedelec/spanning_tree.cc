// Prim's method with two weights. Lines of one weight are taken in the order in which they are met, which
// keeps the paths short.
#include "steklov/families/nedelec/spanning_tree.h"
#include "steklov/base/sorted.h"

#include <algorithm>
#include <array>
#include <queue>
#include <tuple>

namespace steklov {

namespace {

using Line = SpanningTree::Line;

std::vector<Line> without_repeats(std::vector<Line> lines) {
  std::sort(lines.begin(), lines.end(), [](const Line& a, const Line& b) {
    return std::tie(a.low, a.high, a.kind) < std::tie(b.low, b.high, b.kind);
  });
  lines.erase(std::unique(lines.begin(), lines.end(),
                          [](const Line& a, const Line& b) { return a.low == b.low && a.high == b.high; }),
              lines.end());
  return lines;
}

}  // namespace

SpanningTree::SpanningTree(std::vector<Line> lines) : lines_(without_repeats(std::move(lines))) {
  for (const Line& line : lines_) {
    numbers_.insert(numbers_.end(), {line.low, line.high});
  }
  numbers_ = sorted_set(numbers_);
  vertices_.assign(numbers_.size(), Vertex::unreached);

  using Step = std::pair<Line*, unsigned>;
  std::vector<std::vector<Step>> steps(numbers_.size());
  for (Line& line : lines_) {
    steps[place_of(line.low)].emplace_back(&line, place_of(line.high));
    steps[place_of(line.high)].emplace_back(&line, place_of(line.low));
  }
  const auto touches = [&](unsigned vertex, Kind kind) {
    return std::any_of(steps[vertex].begin(), steps[vertex].end(),
                       [&](const Step& step) { return step.first->kind == kind; });
  };
  std::array<std::queue<Step>, 2> queues;
  const auto reach = [&](unsigned vertex, Vertex as) {
    vertices_[vertex] = as;
    for (const Step& step : steps[vertex]) {
      queues[step.first->kind == Kind::steklov ? 0 : 1].push(step);
    }
  };
  for (unsigned vertex = 0; vertex < numbers_.size(); ++vertex) {
    if (touches(vertex, Kind::dirichlet)) {
      reach(vertex, Vertex::root);
    }
  }
  for (unsigned next_root = 0; next_root < numbers_.size();) {
    std::queue<Step>& queue = queues[queues[0].empty() ? 1 : 0];
    if (queue.empty()) {
      if (vertices_[next_root] == Vertex::unreached) {
        reach(next_root, Vertex::root);
      }
      ++next_root;
      continue;
    }
    const auto [line, vertex] = queue.front();
    queue.pop();
    if (vertices_[vertex] == Vertex::unreached) {
      line->is_in_tree = true;
      reach(vertex,
            line->kind != Kind::steklov && touches(vertex, Kind::steklov) ? Vertex::entry : Vertex::plain);
    }
  }
}

const SpanningTree::Line& SpanningTree::line(unsigned first, unsigned second) const {
  return *std::lower_bound(
      lines_.begin(), lines_.end(), std::pair<unsigned, unsigned>(std::minmax(first, second)),
      [](const Line& line, const auto& ends) { return std::pair(line.low, line.high) < ends; });
}

unsigned SpanningTree::place_of(unsigned number) const {
  return place_in(numbers_, number);
}

}  // namespace steklov
