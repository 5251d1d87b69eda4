#include "steklov/discretization/elements/element.h"

#include "steklov/base/memoized.h"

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

}  // namespace

Tabulation::Tabulation(const Basis& basis, const std::vector<Point>& points)
    : values(basis.evaluate(points)) {
  for (unsigned d = 0; d < basis.dimension; ++d) {
    derivatives[d] = basis.evaluate(points, static_cast<int>(d));
  }
}

Element::Element(const Basis& field, unsigned geometry_degree)
    : basis(field),
      geometry_basis{field.dimension, field.is_triangle, geometry_degree},
      rule(gauss_rule(field.dimension, field.is_triangle, field.degree + 1)),
      geometry(geometry_basis, rule.points) {
  for (unsigned face = 0; face < (field.is_triangle ? 3 : 2 * field.dimension); ++face) {
    faces.push_back(make_face(face, field.degree + 1));
  }
  if (field.is_triangle || field.degree == 1) {
    shapes.emplace(basis, rule.points);
  } else {
    pairs = make_pairs(field.degree);
  }
}

Element::Face Element::make_face(unsigned number, unsigned points) const {
  const ReferenceFace reference(basis.dimension, basis.is_triangle, number);
  Rule rule = gauss_rule(basis.dimension - 1, false, points);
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
  return memoized(std::tuple(field.dimension, field.is_triangle, field.degree, geometry_degree),
                  [&] { return std::make_shared<const Element>(field, geometry_degree); });
}

}  // namespace steklov
