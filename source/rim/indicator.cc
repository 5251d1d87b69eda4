#include "rim/indicator.h"

#include <tbb/parallel_for.h>

#include "rim/quadrature.h"
#include "rim/simd.h"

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

  template <int width = 1>
  void add(Complex factor, const Lane& other) {
    using Parts = typename Pack<width>::Parts;
#pragma GCC unroll 8
    for (int j = 0; j < circle_nodes; j += 2 * width) {
      const Parts other_re = *reinterpret_cast<const Parts*>(other.re.data() + j);
      const Parts other_im = *reinterpret_cast<const Parts*>(other.im.data() + j);
      *reinterpret_cast<Parts*>(re.data() + j) += factor.real() * other_re - factor.imag() * other_im;
      *reinterpret_cast<Parts*>(im.data() + j) += factor.real() * other_im + factor.imag() * other_re;
    }
  }
  NodeValues squared() const {
    return re.square() + im.square();
  }
};

/// (ζ − triangle)⁻¹·right_side at all nodes.
std::vector<Lane> solve_shifted(const Matrix& triangle, const Lane& zeta, const Vector& right_side) {
  std::vector<Lane> x;
  for (const Complex& entry : right_side) {
    x.push_back({NodeValues::Constant(entry.real()), NodeValues::Constant(entry.imag())});
  }
  for (Index i = right_side.size() - 1; i >= 0; --i) {
    const Lane sum = x[i];
    const Lane pivot{zeta.re - triangle(i, i).real(), zeta.im - triangle(i, i).imag()};
    const NodeValues scale = pivot.squared().inverse();
    const Lane inverse{pivot.re * scale, -pivot.im * scale};
    x[i] = {sum.re * inverse.re - sum.im * inverse.im, sum.re * inverse.im + sum.im * inverse.re};
    with_widest_vectors([&](auto width) {
      const Lane solved = x[i];
      const Complex* column = triangle.col(i).data();
      std::for_each_n(x.begin(), i, [&](Lane& above) { above.add<width>(*column++, solved); });
    });
  }
  return x;
}

}  // namespace

Indicator::Indicator(const ReducedModel& model, double norm_b)
    : model_(model),
      norm_b_(norm_b),
      start_(product(model.schur.rotation, model.start.col(0), Form::adjoint)),
      overflow_(product(model.overflow, model.schur.rotation)) {}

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
  const Matrix& triangle = model_.schur.triangle;
  // (zB − A)⁻¹B = −ζ·T(ζ − T)⁻¹
  const auto project = [&](const std::vector<Lane>& x) -> Vector {
    Vector sum(x.size());
    for (Index i = 0; i < sum.size(); ++i) {
      sum[i] = {(weight.re * x[i].re - weight.im * x[i].im).sum(),
                (weight.re * x[i].im + weight.im * x[i].re).sum()};
    }
    return -(triangle.triangularView<Eigen::Upper>() * sum);
  };

  const std::vector<Lane> x = solve_shifted(triangle, zeta, start_);
  NodeValues residual = NodeValues::Zero();
  for (Index row = 0; row < overflow_.rows(); ++row) {
    Lane sum;
    for (Index j = 0; j < overflow_.cols(); ++j) {
      sum.add(overflow_(row, j), x[j]);
    }
    residual += sum.squared();
  }
  NodeValues squares = NodeValues::Zero();
  for (const Lane& entry : x) {
    squares += entry.squared();
  }
  const NodeValues allowed = residual_tolerance / norm_b_ * zeta.squared().sqrt();

  Reading reading;
  reading.resolved = (residual.sqrt() <= allowed).all();
  // Rounding enters with each product by T, and where the deflated part was taken from the start vector.
  const NodeValues noise = epsilon * (model_.norm * squares.sqrt() + length(model_.deflated_start.col(0)));
  reading.trusted = reading.resolved && (noise <= allowed).all();
  const Vector once = project(x);
  const double size = length(once);
  reading.indicator = size > 0 ? project(solve_shifted(triangle, zeta, once / size)).norm() : 0;
  return reading;
}

}  // namespace rim
