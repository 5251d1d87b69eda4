#pragma once

#include "steklov/study/detection/t_matrix_fit.h"

namespace steklov {

/// Where the data cannot come from the set-up that the parameters describe, as warnings with their likely
/// cause.
std::vector<std::string> find_contradictions(const ScatteringData& data, const TMatrixFit& fit,
                                             double wavenumber, double radius, const Progress& progress);

double root_mean_square(const ScatteringData& data);

}  // namespace steklov
