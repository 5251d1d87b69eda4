#include "steklov/equation/sites.h"

#include <Eigen/LU>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// Products of two coefficients with a cell's measures must stay finite.
constexpr double largest_coefficient = 1e100;

bool is_usable(Complex value) {
  return std::abs(value.real()) + std::abs(value.imag()) < largest_coefficient;
}

Site unchecked_site(const Problem& problem, const Point& point, unsigned material, unsigned dimension) {
  Site site;
  site.dimension = dimension;
  site.components = problem.equation->element(dimension).components;
  site.position = point;
  site.material = material;
  site.wavenumber = problem.wavenumber;
  site.index = problem.medium->refractive_index(point, material, problem.wavenumber);
  return site;
}

/// Tests the leading minors, after a shift whose square still stands above rounding.
bool is_semidefinite(const Eigen::Matrix3d& matrix) {
  const double size = size_of_mass(matrix);
  const Eigen::Matrix3d shifted = matrix / size + 1e-6 * Eigen::Matrix3d::Identity();
  return size == 0 ||
         (shifted(0, 0) > 0 && shifted.topLeftCorner<2, 2>().determinant() > 0 && shifted.determinant() > 0);
}

}  // namespace

Complex checked_index(const Problem& problem, const Point& point, unsigned material, unsigned dimension) {
  if (problem.wavenumber == 0) {  // n drops out, even in the form n1 + i·n2/k
    return 0;
  }
  const Complex index = problem.medium->refractive_index(point, material, problem.wavenumber);
  if (!is_usable(index)) {
    throw ParameterError(problem.medium->index_key(material),
                         "n is not finite at " + describe(point, dimension));
  }
  return index;
}

Eigen::Matrix3d checked_coefficient(const Problem& problem, const Point& point, unsigned material,
                                    unsigned dimension) {
  const Tensor tensor = problem.medium->coefficient(point, material);
  Eigen::Matrix3d a = Eigen::Matrix3d::Identity();
  for (unsigned i = 0; i < dimension * dimension; ++i) {
    a(i / dimension, i % dimension) = tensor[i / dimension][i % dimension];
  }
  const bool is_definite = a(0, 0) > 0 && a.topLeftCorner<2, 2>().determinant() > 0 && a.determinant() > 0;
  if (!a.allFinite() || !is_definite || !a.isApprox(a.transpose(), 1e-14)) {
    throw ParameterError(
        problem.medium->coefficient_key(material),
        "the coefficient is not finite, symmetric and positive definite at " + describe(point, dimension));
  }
  return a;
}

Site site_at(const Problem& problem, const Point& point, unsigned material, unsigned dimension) {
  Site site = static_site_at(problem, point, material, dimension);
  if (problem.wavenumber > 0) {
    site.k2n = problem.wavenumber * problem.wavenumber *
               (is_usable(site.index) ? site.index : checked_index(problem, point, material, dimension));
  }
  return site;
}

Site static_site_at(const Problem& problem, const Point& point, unsigned material, unsigned dimension) {
  Site site = unchecked_site(problem, point, material, dimension);
  if (problem.medium->has_coefficient()) {
    const Eigen::Matrix3d a = checked_coefficient(problem, point, material, dimension);
    for (int i = 0; i < 3; ++i) {
      site.coefficient[i] = {a(i, 0), a(i, 1), a(i, 2)};
    }
  }
  return site;
}

Waves checked_waves(const Problem& problem, const Site& at) {
  const Waves waves = problem.equation->waves(at);
  const auto is_positive = [](double value) { return value > 0 && std::isfinite(value); };
  if (!is_positive(waves.modulus) || !is_positive(waves.locking) || !std::isfinite(std::abs(waves.inertia)) ||
      !std::all_of(waves.surface_moduli.begin(), waves.surface_moduli.begin() + at.components, is_positive)) {
    throw ParameterError("Equation/Model",
                         "the equation is not elliptic at " + describe(at.position, at.dimension));
  }
  return waves;
}

Eigen::Matrix3d boundary_mass_at(const Problem& problem, const Point& point, const Point& normal,
                                 unsigned material, unsigned dimension) {
  const double weight = problem.boundary.weight ? problem.boundary.weight(point) : 1;
  if (!(weight > 0 && weight < largest_coefficient)) {
    throw ParameterError("Boundary/Weight",
                         "the weight is not positive and finite at " + describe(point, dimension));
  }
  return weight * boundary_form_at(problem, point, normal, material, dimension);
}

Complex checked_robin(const Problem& problem, unsigned part, const Point& point, unsigned dimension) {
  const RobinPart& robin = problem.boundary.robin[part];
  const Complex h = robin.coefficient(point, problem.wavenumber);
  if (!is_usable(h)) {
    throw ParameterError("Boundary/Robin",
                         "h of " + quote(robin.name) + " is not finite at " + describe(point, dimension));
  }
  return h;
}

Eigen::Matrix3d boundary_form_at(const Problem& problem, const Point& point, const Point& normal,
                                 unsigned material, unsigned dimension) {
  Site site = unchecked_site(problem, point, material, dimension);
  site.k2n = problem.wavenumber > 0 ? problem.wavenumber * problem.wavenumber * site.index : 0;
  site.normal = normal;
  Integrand::Table form = problem.equation->boundary_form(site).matrix();
  Eigen::Matrix3d mass = Eigen::Matrix3d::Zero();
  for (unsigned a = 0; a < site.components; ++a) {
    for (unsigned b = 0; b < site.components; ++b) {
      Complex& entry = form(a * (dimension + 1), b * (dimension + 1));
      entry -= mass(a, b) = entry.real();
    }
  }
  if ((form.array() != 0.0).any() || !is_semidefinite(mass)) {
    throw ParameterError(
        "Equation/Model",
        "the boundary form must be real, positive semidefinite and without gradients, and is not at " +
            describe(point, dimension));
  }
  return mass;
}

Matrix principal_part(const Problem& problem, const Point& point, unsigned material, unsigned dimension) {
  const Site site = static_site_at(problem, point, material, dimension);
  const Integrand form = problem.equation->weak_form(site);
  Matrix part(site.components * dimension, site.components * dimension);
  for (Index t = 0; t < part.cols(); ++t) {
    for (Index s = 0; s < part.rows(); ++s) {
      part(s, t) = form.matrix()(s + s / dimension + 1, t + t / dimension + 1);
    }
  }
  return part;
}

}  // namespace steklov
