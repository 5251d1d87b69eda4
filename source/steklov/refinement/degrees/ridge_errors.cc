#include "steklov/refinement/degrees/ridge_errors.h"

#include <numeric>
#include <queue>

namespace steklov {
namespace {

/// More in one step would trust the indicators too far.
constexpr unsigned most_layers = 3;
/// What a layer adds for each cell at its vertex.
constexpr double new_cells = 2.5;

struct SingularVertex {
  double exponent = strong_exponent;
  double error = 0;
  double cells = 0;
};

std::map<unsigned, SingularVertex> singular_vertices(const std::vector<CellSurvey>& cells) {
  std::map<unsigned, SingularVertex> vertices;
  for (const CellSurvey& cell : cells) {
    for (const Ridge& ridge : cell.ridges) {
      for (const unsigned end : {ridge.ends.first, ridge.ends.second}) {
        if (ridge.exponent < strong_exponent) {
          vertices[end].exponent = std::min(vertices[end].exponent, ridge.exponent);
        }
      }
    }
  }
  return vertices;
}

std::set<unsigned> among(const std::map<unsigned, SingularVertex>& vertices, const CellShape& shape) {
  std::set<unsigned> own;
  std::copy_if(shape.vertices.begin(), shape.vertices.end(), std::inserter(own, own.end()),
               [&](unsigned vertex) { return vertices.count(vertex) > 0; });
  return own;
}

}  // namespace

double sum_at_ridges(const std::vector<CellSurvey>& cells, const std::vector<double>& indicators) {
  const std::map<unsigned, SingularVertex> vertices = singular_vertices(cells);
  double sum = 0;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    sum += among(vertices, cells[cell].shape).empty() ? 0 : indicators[cell];
  }
  return sum;
}

GradingForecast forecast_grading(const std::vector<CellSurvey>& cells, const std::vector<double>& indicators,
                                 double share) {
  GradingForecast result;
  std::map<unsigned, SingularVertex> vertices = singular_vertices(cells);
  const double whole = std::accumulate(indicators.begin(), indicators.end(), 0.0);
  double at_vertices = 0;
  for (std::size_t cell = 0; cell < cells.size() && whole > 0; ++cell) {
    for (const Ridge& ridge : cells[cell].ridges) {
      if (ridge.exponent < strong_exponent) {
        result.grading.ridges.insert(ridge.ends);
      }
    }
    const std::set<unsigned> own = among(vertices, cells[cell].shape);
    for (const unsigned vertex : own) {
      const double part = 1 / static_cast<double>(own.size());
      vertices[vertex].error += part * indicators[cell] / whole;
      vertices[vertex].cells += part;
      at_vertices += part * indicators[cell] / whole;
    }
  }

  std::priority_queue<std::pair<double, unsigned>> worst;
  for (const auto& [number, vertex] : vertices) {
    worst.emplace(vertex.error, number);
  }
  while (at_vertices > share && !worst.empty()) {
    const auto [error, number] = worst.top();
    worst.pop();
    const double left = error * std::pow(Grading::ratio, 2 * vertices[number].exponent);
    const bool is_last = ++result.grading.layers[number] == most_layers;
    at_vertices -= is_last ? error : error - left;
    result.error_left -= error - left;
    result.growth += new_cells * result.grading.layers[number] * vertices[number].cells /
                     static_cast<double>(cells.size());
    if (!is_last) {
      worst.emplace(left, number);
    }
  }
  return result;
}

}  // namespace steklov
