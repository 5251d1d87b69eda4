#include "steklov/refinement/predicted/vertex_layers.h"

namespace steklov {

Grading plan_vertex_layers(const std::vector<CellFacts>& cells, const std::vector<Forecast>& forecasts,
                           double goal) {
  struct Corner {
    double exponent = 0;
    double error = 0;
    double least_width = 0;
  };
  std::map<unsigned, Corner> corners;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const Forecast& forecast = forecasts[cell];
    for (const Singularity& singularity : cells[cell].singularities) {
      Corner& corner = corners[singularity.ends.first];
      corner.exponent = singularity.exponent;
      corner.error += singularity.exponent == forecast.exponent ? forecast.singular : 0;
      corner.least_width = std::max(corner.least_width, std::exp2(-1.0 * forecast.halvings));
    }
  }
  const double share = goal / static_cast<double>(corners.size() + 1);
  Grading grading;
  for (const auto& [vertex, corner] : corners) {
    for (unsigned layers = 0; corner.error * std::pow(Grading().width(layers), 2 * corner.exponent) > share &&
                              Grading().width(layers + 1) > corner.least_width;) {
      grading.layers[{vertex}] = ++layers;
    }
  }
  return grading;
}

Forecast forecast_of_subcell(const CutMesh::Cell& subcell, const std::vector<Singularity>& singularities,
                             const Forecast& root) {
  // In the root's unit square, the subcell lies between two distances from the corner that is nearest to it.
  std::pair<double, double> ring{1, 1};
  for (const Singularity& singularity : singularities) {
    const Eigen::RowVector3d corner(singularity.bits % 2, singularity.bits / 2 % 2, 0);
    const Eigen::VectorXd distances = (subcell.corners.rowwise() - corner).cwiseAbs().rowwise().maxCoeff();
    ring = std::min(ring, {distances.minCoeff(), distances.maxCoeff()});
  }
  return singularities.empty() ? root : root.in_ring(ring.first, ring.second);
}

}  // namespace steklov
