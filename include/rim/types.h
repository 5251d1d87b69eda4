#pragma once

#include <Eigen/Core>
#include <complex>

namespace rim {

using Complex = std::complex<double>;
using Index = Eigen::Index;
using Matrix = Eigen::MatrixXcd;
using Vector = Eigen::VectorXcd;

}  // namespace rim
