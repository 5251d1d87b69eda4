#include "rim/search/plain_search.h"

#include <algorithm>

#include "rim/search/quadrature.h"
#include "rim/support/linear_algebra.h"

namespace rim {
namespace {

/// δ = ‖P(Pg/‖Pg‖)‖ with P = (1/2πi)∮(zB − A)⁻¹B dz.
double indicator(Problem& problem, const Region& box, const Matrix& random) {
  const std::vector<Node> nodes = gauss_rule(box);
  std::vector<std::unique_ptr<Factorization>> factorizations;
  for (const Node& node : nodes) {
    factorizations.push_back(problem.factorize(node.point));
    if (!factorizations.back()) {
      return 1;  // an eigenvalue on the contour
    }
  }
  const auto project = [&](const Matrix& vector) {
    const Matrix right_side = problem.pencil().multiply_b(vector);
    Matrix sum = Matrix::Zero(vector.rows(), 1);
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      sum -= nodes[j].weight * problem.solve(*factorizations[j], right_side);
    }
    return sum;
  };
  const Matrix once = project(random);
  const double value = length(once) == 0 ? 0 : project(once / length(once)).blueNorm();
  return std::isfinite(value) ? value : 1;
}

/// Near-square tiles that cover the region: the quadrature is made for squares.
std::vector<Region> tile(Region region) {
  const double padding_x = std::max(0.0, region.height() / 16 - region.width()) / 2;
  const double padding_y = std::max(0.0, region.width() / 16 - region.height()) / 2;
  // Unequal padding keeps the line of a flat region off the cuts.
  region = {region.re_min - 0.7 * padding_x, region.re_max + 1.3 * padding_x, region.im_min - 0.7 * padding_y,
            region.im_max + 1.3 * padding_y};
  std::vector<Region> tiles{region};
  while (std::max(tiles[0].width(), tiles[0].height()) >
         1.5 * std::min(tiles[0].width(), tiles[0].height())) {
    std::vector<Region> finer;
    for (const Region& box : tiles) {
      const auto [low, high] = box.halves();
      finer.insert(finer.end(), {low, high});
    }
    tiles = std::move(finer);
  }
  return tiles;
}

bool touch(const Region& a, const Region& b) {
  const Region near = a.grown(std::min(a.diameter(), b.diameter()) / 4);
  return near.re_min <= b.re_max && b.re_min <= near.re_max && near.im_min <= b.im_max &&
         b.im_min <= near.im_max;
}

std::vector<Region> merge_touching(const std::vector<Region>& boxes) {
  std::vector<Region> merged;
  for (Region box : boxes) {
    for (auto other = merged.begin(); other != merged.end();) {
      if (touch(box, *other)) {
        box = box.joined(*other);
        merged.erase(other);
        other = merged.begin();
      } else {
        ++other;
      }
    }
    merged.push_back(box);
  }
  return merged;
}

}  // namespace

PlainOutcome plain_search(Problem& problem, const Region& region) {
  problem.require_regular();
  const Matrix random = problem.random_vectors(1);
  const std::size_t most_boxes = std::min<std::size_t>(64 * problem.size() + 64, 16384);
  PlainOutcome outcome;
  std::vector<Region> smallest;
  std::vector<Region> level = tile(region);
  for (int depth = 0; !level.empty(); ++depth) {
    problem.report("plain search: level " + std::to_string(depth) + ", " + std::to_string(level.size()) +
                   " boxes");
    std::vector<double> indicators(level.size());
    problem.for_each_shift(level.size(),
                           [&](std::size_t i) { indicators[i] = indicator(problem, level[i], random); });
    std::vector<Region> next;
    for (std::size_t i = 0; i < level.size(); ++i) {
      const Region& box = level[i];
      problem.note_box(box, indicators[i]);
      if (indicators[i] < problem.settings().threshold) {
        continue;
      }
      const double limit = std::max(problem.settings().resolution(box.center()),
                                    64 * epsilon * problem.scale_at(box.center()));
      if (box.diameter() <= limit) {
        smallest.push_back(box);
        continue;
      }
      const auto [low, high] = box.halves();
      next.insert(next.end(),
                  {low.halves().first, low.halves().second, high.halves().first, high.halves().second});
    }
    if (next.size() > most_boxes) {
      outcome.reached_precision = false;
      smallest.insert(smallest.end(), next.begin(), next.end());
      break;
    }
    level = std::move(next);
  }
  outcome.boxes = merge_touching(smallest);
  return outcome;
}

}  // namespace rim
