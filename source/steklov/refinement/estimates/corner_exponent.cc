#include "steklov/refinement/estimates/corner_exponent.h"

#include "rim/support/linear_algebra.h"
#include "steklov/discretization/elements/basis.h"

namespace steklov {
namespace {

/// No mesh could follow a stronger singularity.
constexpr double smallest_exponent = 1e-4;

/// A scalar equation has a closed form at any anisotropy: in coordinates that make a wedge isotropic,
/// g = A cos αθ + B sin αθ. The wedges' transfer matrices carry g and its flux around the corner.
double scalar_exponent(const Corner& corner, unsigned dimension, double largest) {
  struct Isotropic {
    double angle;
    double modulus;
  };
  std::vector<Isotropic> wedges;
  for (const Corner::Wedge& wedge : corner.wedges) {
    Eigen::Matrix3d a = Eigen::Matrix3d::Identity();
    a.topLeftCorner(dimension, dimension) = wedge.moduli->real();
    Eigen::Matrix3d root;  // Cholesky's factor; Eigen's blocked one takes seconds to compile
    for (int j = 0; j < 3; ++j) {
      root.col(j) = a.col(j) / std::sqrt(a(j, j));
      a -= root.col(j) * root.col(j).transpose();
    }
    const Eigen::Matrix3d to_isotropic = root.inverse();
    const Eigen::Vector3d axis = to_isotropic * corner.axis;
    wedges.push_back(
        {angle_between(across(axis, to_isotropic * wedge.from), across(axis, to_isotropic * wedge.to)),
         root.determinant() * axis.norm()});
  }
  const auto mismatch = [&](double alpha) {
    Eigen::Matrix2d transfer = Eigen::Matrix2d::Identity();  // it acts on g and on its flux over α
    for (const auto& [angle, modulus] : wedges) {
      const double sine = std::sin(alpha * angle);
      const double cosine = std::cos(alpha * angle);
      transfer = Eigen::Matrix2d{{cosine, sine / modulus}, {-sine * modulus, cosine}} * transfer;
    }
    return corner.start == FaceKind::interior ? transfer.trace() - 2
                                              : transfer(corner.end == FaceKind::dirichlet ? 0 : 1,
                                                         corner.start == FaceKind::dirichlet ? 1 : 0);
  };
  constexpr double ratio = 1.03;  // the forecasts need α to a few percent
  double alpha = smallest_exponent;
  for (const bool sign = mismatch(alpha) > 0; alpha < largest && (mismatch(alpha * ratio) > 0) == sign;) {
    alpha *= ratio;
  }
  return alpha;
}

/// A system is discretized in the angle, as in the scaled boundary method. A wedge is the triangle
/// x = ξ (from + η (to − from)), and u = ξ^α g(η) with a polynomial g. With the integrals E₀, E₁ and E₂ of
/// ∂v/∂ξ·∂u/∂ξ, ∂v/∂η·∂u/∂ξ and ∂v/∂η·∂u/∂η, the flux is q = (αE₀ + E₁ᵀ)g, and αq = (αE₁ + E₂)g.
class AngularProblem {
 public:
  AngularProblem(const Corner& corner, unsigned dimension)
      : corner_(corner), dimension_(dimension), components_(corner.wedges[0].moduli->rows() / dimension) {
    std::vector<Corner::Wedge> sectors;
    for (const Corner::Wedge& wedge : corner.wedges) {
      constexpr double widest = 1.8;  // over a right angle, the degree gives α to three digits
      const Eigen::Vector3d middle = (wedge.from + wedge.to).normalized();
      if (angle_between(wedge.from, wedge.to) > widest) {
        sectors.insert(sectors.end(), {{wedge.from, middle, wedge.moduli}, {middle, wedge.to, wedge.moduli}});
      } else {
        sectors.push_back(wedge);
      }
      scale_ = std::max(scale_, wedge.moduli->cwiseAbs().maxCoeff());
    }
    nodes_ = degree * static_cast<Index>(sectors.size()) + (corner.start == FaceKind::interior ? 0 : 1);
    integrals_.fill(Matrix::Zero(components_ * nodes_, components_ * nodes_));
    for (std::size_t i = 0; i < sectors.size(); ++i) {
      add(sectors[i], degree * static_cast<Index>(i));
    }
  }

  double least_exponent() const {
    const Index first = corner_.start == FaceKind::dirichlet ? components_ : 0;
    const Index size = components_ * nodes_ - first - (corner_.end == FaceKind::dirichlet ? components_ : 0);
    const auto free_part = [&](int i) -> Matrix { return integrals_[i].block(first, first, size, size); };
    // The two equations, solved for α(g, q).
    Matrix system(2 * size, 2 * size);
    system.topRows(size) << -free_part(1).transpose(), Matrix::Identity(size, size);
    system.topRows(size) = rim::solve_small(free_part(0), system.topRows(size));
    system.bottomRows(size) = rim::product(free_part(1), system.topRows(size));
    system.bottomLeftCorner(size, size) += free_part(2);
    const Vector roots = rim::SchurForm(system).triangle.diagonal();
    std::vector<double> real_parts(roots.size());
    Eigen::VectorXd::Map(real_parts.data(), roots.size()) = roots.real().cwiseAbs();
    std::sort(real_parts.begin(), real_parts.end());
    // Unless a side is clamped, 0 is a double root for each component: a translation and a point force.
    return real_parts[size == components_ * nodes_ ? 2 * components_ : 0];
  }

 private:
  static constexpr Index degree = 4;

  void add(const Corner::Wedge& wedge, Index first_node) {
    static const Rule rule = gauss_rule(1, false, degree + 1);
    static const std::array<RealMatrix, 2> shapes{Basis{1, false, degree}.evaluate(rule.points),
                                                  Basis{1, false, degree}.evaluate(rule.points, 0)};
    for (Index q = 0; q <= degree; ++q) {
      Eigen::Matrix3d jacobian;
      jacobian << wedge.from + rule.points[q][0] * (wedge.to - wedge.from), wedge.to - wedge.from,
          corner_.axis;
      const Eigen::Matrix3d gradients = jacobian.inverse();  // the rows are the gradients of ξ and η
      const double weight = rule.weights[q] * std::abs(jacobian.determinant()) / scale_;
      for (int integral = 0; integral < 3; ++integral) {
        const int of_v = integral > 0 ? 1 : 0;
        const int of_u = integral > 1 ? 1 : 0;
        const Eigen::Matrix3cd moduli = between(*wedge.moduli, gradients.row(of_v), gradients.row(of_u));
        for (Index j = 0; j <= degree; ++j) {
          for (Index i = 0; i <= degree; ++i) {
            integrals_[integral].block((first_node + i) % nodes_ * components_,
                                       (first_node + j) % nodes_ * components_, components_, components_) +=
                weight * shapes[of_v](q, i) * shapes[of_u](q, j) *
                moduli.topLeftCorner(components_, components_);
          }
        }
      }
    }
  }

  /// The form for fields whose gradients have these directions, by their components.
  Eigen::Matrix3cd between(const Matrix& moduli, const Eigen::Vector3d& of_v,
                           const Eigen::Vector3d& of_u) const {
    Eigen::Matrix3cd result = Eigen::Matrix3cd::Zero();
    for (Index t = 0; t < moduli.cols(); ++t) {
      for (Index s = 0; s < moduli.rows(); ++s) {
        result(s / dimension_, t / dimension_) += of_v[s % dimension_] * of_u[t % dimension_] * moduli(s, t);
      }
    }
    return result;
  }

  const Corner& corner_;
  Index dimension_;
  Index components_;
  Index nodes_ = 0;
  double scale_ = 0;
  std::array<Matrix, 3> integrals_;
};

}  // namespace

double corner_exponent(const Corner& corner, unsigned dimension, double largest) {
  const bool is_scalar = corner.wedges[0].moduli->rows() == dimension;
  return std::clamp(is_scalar ? scalar_exponent(corner, dimension, largest)
                              : AngularProblem(corner, dimension).least_exponent(),
                    smallest_exponent, largest);
}

}  // namespace steklov
