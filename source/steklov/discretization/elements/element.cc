#include "steklov/discretization/elements/element.h"

#include "steklov/base/memoized.h"
#include "steklov/base/real_product.h"

namespace steklov {
namespace {

RealMatrix make_pairs(unsigned degree) {
  const Basis line{1, false, degree};
  const std::vector<Point> points = gauss_rule(1, false, degree + 1).points;
  const std::array<RealMatrix, 2> tables{line.evaluate(points), line.evaluate(points, 0)};
  const Index count = line.size();
  RealMatrix pairs(count * count, 4 * count);
  for (Index column = 0; column < pairs.cols(); ++column) {
    const Index kind = column / count;
    const Index q = column % count;
    pairs.col(column) = (tables[kind % 2].row(q).transpose() * tables[kind / 2].row(q)).reshaped();
  }
  return pairs;
}

RealMatrix integrals_of_pairs(const Tabulation& shapes, const Rule& rule, unsigned dimension) {
  const auto weights = Eigen::VectorXd::Map(rule.weights.data(), shapes.values.rows());
  RealMatrix integrals(shapes.values.cols() * shapes.values.cols(), 16);
  for (unsigned a = 0; a <= dimension; ++a) {
    for (unsigned b = 0; b <= dimension; ++b) {
      integrals.col(a + 4 * b) =
          real_product(shapes.of(a).transpose(), weights.asDiagonal() * shapes.of(b)).reshaped();
    }
  }
  return integrals;
}

}  // namespace

Tabulation::Tabulation(const Basis& basis, const std::vector<Point>& points)
    : values(basis.evaluate(points)) {
  for (unsigned d = 0; d < basis.dimension; ++d) {
    derivatives[d] = basis.evaluate(points, static_cast<int>(d));
  }
}

Element::Element(const Basis& field, unsigned geometry_degree)
    : basis(field),
      geometry_basis{field.dimension, field.is_simplex, geometry_degree},
      rule(gauss_rule(field.dimension, field.is_simplex, field.degree + 1)),
      geometry(geometry_basis, rule.points) {
  for (unsigned face = 0; face < (field.is_simplex ? field.dimension + 1 : 2 * field.dimension); ++face) {
    faces.push_back(make_face(face, field.degree + 1));
  }
  if (field.is_simplex || field.degree == 1) {
    shapes.emplace(basis, rule.points);
    if (geometry_degree == 1) {
      integrals = integrals_of_pairs(*shapes, rule, field.dimension);
    }
  } else {
    pairs = make_pairs(field.degree);
  }
}

Element::Face Element::make_face(unsigned number, unsigned points) const {
  const ReferenceFace reference(basis.dimension, basis.is_simplex, number);
  Rule rule = gauss_rule(basis.dimension - 1, basis.is_simplex, points);
  rule.points = reference.embed(rule.points);
  const RealMatrix values = basis.evaluate(rule.points);
  std::vector<Index> functions;
  for (Index i = 0; i < values.cols(); ++i) {
    if (values.col(i).norm() > 1e-9) {
      functions.push_back(i);
    }
  }
  return {reference, rule, functions, values(Eigen::all, functions), Tabulation(geometry_basis, rule.points)};
}

std::shared_ptr<const Element> shared_element(const Basis& field, unsigned geometry_degree) {
  return memoized(std::tuple(field.dimension, field.is_simplex, field.degree, geometry_degree),
                  [&] { return std::make_shared<const Element>(field, geometry_degree); });
}

}  // namespace steklov
