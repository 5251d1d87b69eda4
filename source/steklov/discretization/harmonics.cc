#include "steklov/discretization/harmonics.h"

#include <gsl/gsl_sf_legendre.h>

#include "steklov/base/memoized.h"
#include "steklov/base/real_product.h"
#include "steklov/discretization/integration.h"

namespace steklov {
namespace {

/// Appends Legendre's functions of the order m and the degrees from m on, normalized on the unit sphere.
void append_legendre(unsigned m, unsigned highest, double cosine, double factor,
                     std::vector<double>& values) {
  Eigen::ArrayXd functions(std::max(m, highest) - m + 1);
  gsl_sf_legendre_sphPlm_array(static_cast<int>(std::max(m, highest)), static_cast<int>(m),
                               std::clamp(cosine, -1.0, 1.0), functions.data());
  functions *= factor;
  values.insert(values.end(), functions.begin(), functions.end());
}

}  // namespace

std::vector<unsigned> Harmonics::degrees() const {
  std::vector<unsigned> all;
  const auto append = [&](unsigned m) {
    for (unsigned l = m; l <= std::max(m, highest_degree); ++l) {
      all.push_back(l);
    }
  };
  for (unsigned i = 0; i <= 2 * highest_degree && !order; ++i) {
    if (dimension == 2) {
      all.push_back((i + 1) / 2);
    } else {
      append((i + 1) / 2);
    }
  }
  if (order) {
    append(*order);
  }
  return all;
}

Eigen::RowVectorXd Harmonics::at(const Point& point) const {
  const Eigen::Vector3d way = (Eigen::Vector3d(point.data()) - Eigen::Vector3d(centre.data())).normalized();
  const double angle = std::atan2(way[1], way[0]);
  std::vector<double> values;
  for (unsigned i = 0; i <= 2 * highest_degree && !order; ++i) {
    const unsigned m = (i + 1) / 2;
    const double wave = m == 0 ? 1 : M_SQRT2 * (i % 2 == 1 ? std::cos(m * angle) : std::sin(m * angle));
    if (dimension == 2) {
      values.push_back(wave / std::sqrt(2 * M_PI * radius));
    } else {
      append_legendre(m, highest_degree, way[2], wave / radius, values);
    }
  }
  if (order) {
    append_legendre(*order, highest_degree, way[1], 1 / radius, values);
  }
  return Eigen::RowVectorXd::Map(values.data(), static_cast<Index>(values.size()));
}

Harmonics::Integrals Harmonics::integrate(const CellTable& table, std::size_t cell, unsigned face) const {
  const Element& element = table.element(cell);
  // Gauss's rule needs a little more than π points a wavelength. Sizes come in steps, so that faces share
  // them.
  const unsigned step = dimension == 2 ? 8 : 3;
  const double phase = highest_degree * table.cells[cell].diameter / radius;
  const unsigned points = element.basis.degree + step * (1 + static_cast<unsigned>(phase / 2 / step));
  const Element::Face& finer =
      memoized(std::tuple(&element, face, points), [&] { return element.make_face(face, points); });
  const std::vector<Sample> samples = face_samples(table, cell, finer);
  RealMatrix weighted = finer.values;
  RealMatrix harmonics(samples.size(), degrees().size());
  for (Index q = 0; q < weighted.rows(); ++q) {
    const auto& [position, area, normal] = samples[q];
    const Eigen::Vector3d ray = Eigen::Vector3d(position.data()) - Eigen::Vector3d(centre.data());
    const double stretch = radius / ray.norm();
    weighted.row(q) *= area * ray.normalized().dot(Eigen::Vector3d(normal.data())) *
                       std::pow(stretch, dimension - 1) * (order ? 2 * M_PI * stretch * ray[0] : 1);
    harmonics.row(q) = at(position);
  }
  const RealMatrix mass = real_product(weighted.transpose(), finer.values);
  return {mass.selfadjointView<Eigen::Lower>(), real_product(weighted.transpose(), harmonics)};
}

}  // namespace steklov
