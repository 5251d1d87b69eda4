#include "rim/search/indicator.h"

#include <tbb/parallel_for.h>

#include <array>

#include "rim/search/quadrature.h"
#include "rim/support/simd.h"

namespace rim {
namespace {

// If y is a unit left eigenvector of T for θ, the residual r(ζ) of the shifted solve has yᴴr(θ) = yᴴg. By the
// maximum principle, a residual below t·|ζ|/‖B‖ around a circle without Ritz values hides an eigenvalue only
// if a standard complex normal variable is below t, which has probability t².
constexpr double residual_tolerance = 1e-6;

using NodeValues = Eigen::Array<double, circle_nodes, 1>;

/// One complex number per node, split so that arithmetic vectorizes across the nodes.
struct Lane {
  NodeValues re = NodeValues::Zero();
  NodeValues im = NodeValues::Zero();

  NodeValues squared() const { return re.square() + im.square(); }
};

/// start + Σ factors[k]·lanes[k]
template <int width>
Lane combine(Complex start, const Complex* factors, const Lane* lanes, Index count) {
  constexpr int step = 2 * width;
  Lane result;
  for (int node = 0; node < circle_nodes; node += 2 * step) {
    // The real and the imaginary parts of two registers of nodes, times each part of the factors.
    std::array<Pack<width>, 4> by_real;
    std::array<Pack<width>, 4> by_imaginary;
    for (Index k = 0; k < count; ++k) {
#pragma GCC unroll 4
      for (int part = 0; part < 4; ++part) {
        Pack<width> term;
        term.load((part < 2 ? lanes[k].re : lanes[k].im).data() + node + part % 2 * step);
        by_real[part].parts += term.parts * factors[k].real();
        by_imaginary[part].parts += term.parts * factors[k].imag();
      }
    }
    for (const int half : {0, 1}) {
      Pack<width>{by_real[half].parts - by_imaginary[2 + half].parts + start.real()}.store(
          result.re.data() + node + half * step);
      Pack<width>{by_real[2 + half].parts + by_imaginary[half].parts + start.imag()}.store(
          result.im.data() + node + half * step);
    }
  }
  return result;
}

/// (ζ − triangle)⁻¹·right_side at all nodes. `rows` is the triangle's transpose.
std::vector<Lane> solve_shifted(const Matrix& rows, const Lane& zeta, const Vector& right_side) {
  std::vector<Lane> x(right_side.size());
  with_widest_vectors([&](auto width) {
    for (Index i = right_side.size() - 1; i >= 0; --i) {
      const Complex* row = rows.col(i).data();
      const Lane sum =
          combine<width>(right_side[i], row + i + 1, x.data() + i + 1, right_side.size() - i - 1);
      const Lane pivot{zeta.re - row[i].real(), zeta.im - row[i].imag()};
      const NodeValues scale = pivot.squared().inverse();
      const Lane inverse{pivot.re * scale, -pivot.im * scale};
      x[i] = {sum.re * inverse.re - sum.im * inverse.im, sum.re * inverse.im + sum.im * inverse.re};
    }
  });
  return x;
}

}  // namespace

Indicator::Indicator(const ReducedModel& model, double norm_b)
    : model_(model),
      norm_b_(norm_b),
      start_(product(model.schur.rotation, model.start.leftCols(model.witnesses), Form::adjoint)),
      triangle_rows_(model.schur.triangle.transpose()),
      overflow_rows_(product(model.overflow, model.schur.rotation).transpose()) {}

std::vector<Reading> Indicator::read(const std::vector<Region>& boxes) const {
  std::vector<Reading> readings(boxes.size());
  tbb::parallel_for(std::size_t{0}, boxes.size(), [&](std::size_t i) { readings[i] = read(boxes[i]); });
  return readings;
}

Reading Indicator::read(const Region& box) const {
  const Circle circle(box);
  const std::vector<Node> nodes = trapezoid_rule(circle);
  Lane zeta;
  Lane weight;
  for (int j = 0; j < circle_nodes; ++j) {
    const Complex value = 1.0 / (nodes[j].point - model_.shift);
    const Complex scaled = nodes[j].weight * value;
    zeta.re[j] = value.real();
    zeta.im[j] = value.imag();
    weight.re[j] = scaled.real();
    weight.im[j] = scaled.imag();
  }
  // (zB − A)⁻¹B = −ζ·T(ζ − T)⁻¹
  const auto project = [&](const std::vector<Lane>& x) -> Vector {
    Vector sum(x.size());
    for (Index i = 0; i < sum.size(); ++i) {
      sum[i] = {(weight.re * x[i].re - weight.im * x[i].im).sum(),
                (weight.re * x[i].im + weight.im * x[i].re).sum()};
    }
    return -(model_.schur.triangle.triangularView<Eigen::Upper>() * sum);
  };

  const NodeValues allowed = residual_tolerance / norm_b_ * zeta.squared().sqrt();
  Reading reading{0, true, true};
  std::vector<Lane> x;
  for (Index witness = 0; witness < start_.cols(); ++witness) {
    x = solve_shifted(triangle_rows_, zeta, start_.col(witness));
    NodeValues residual = NodeValues::Zero();
    for (Index row = 0; row < overflow_rows_.cols(); ++row) {
      residual += combine<1>(0, overflow_rows_.col(row).data(), x.data(), model_.size()).squared();
    }
    NodeValues squares = NodeValues::Zero();
    for (const Lane& entry : x) {
      squares += entry.squared();
    }
    // Rounding enters with each product by T, and where the deflated part was taken from the start vector.
    const NodeValues noise =
        epsilon * (model_.norm * squares.sqrt() + length(model_.deflated_start.col(witness)));
    reading.resolved = reading.resolved && (residual.sqrt() <= allowed).all();
    reading.trusted = reading.trusted && reading.resolved && (noise <= allowed).all();
  }
  const Vector once = project(x);
  const double size = length(once);
  reading.indicator = size > 0 ? project(solve_shifted(triangle_rows_, zeta, once / size)).norm() : 0;
  return reading;
}

}  // namespace rim
