#pragma once

#include "steklov/mesh/cut/grading.h"
#include "steklov/refinement/predicted/forecast.h"

// Geometric layers around the corners of a plane mesh. For each digit they take a third of the cells that
// halving does, at the price of one more degree.
namespace steklov {

/// As many layers as should bring the corners' errors down to the goal together. Both vectors
/// go by cell.
Grading plan_vertex_layers(const std::vector<CellFacts>& cells, const std::vector<Forecast>& forecasts,
                           double goal);

/// The forecast of a subcell, from that of its root, which had these singularities.
Forecast forecast_of_subcell(const CutMesh::Cell& subcell, const std::vector<Singularity>& singularities,
                             const Forecast& root);

}  // namespace steklov
