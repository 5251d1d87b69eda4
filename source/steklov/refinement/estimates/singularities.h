#pragma once

#include "steklov/discretization/cell_shapes.h"

// Near a corner, or an edge in three dimensions, an eigenfunction has a term r^α g(θ). The cells around the
// corner are sectors, whose angles, moduli and boundary conditions give α.
namespace steklov {

/// Where a polynomial would solve the leading equation, a logarithm comes in: r² log r, at a right angle or
/// where n jumps in a corner. Larger exponents are counted as this one, unless a reflection rules that out.
constexpr double logarithmic_exponent = 2;
/// A singularity is *strong* below this exponent. A larger one leaves high degrees quick enough.
constexpr double strong_exponent = 1.9;

/// A singular corner of a plane cell, or a singular edge of a solid one.
struct Singularity {
  /// Whether it touches the vertex or the child of this number, in the reference square or cube.
  bool touches(unsigned number) const { return (number & mask) == bits; }

  unsigned mask;
  unsigned bits;
  /// The exponent α.
  double exponent;
  /// The edge's ends as vertices of the mesh, in ascending order. In the plane both are the corner.
  std::pair<unsigned, unsigned> ends{};
  /// In a medium in which fields fade like e^(−κx), a convex wedge of the angle β holds an eigenfunction that
  /// fades along its sides at the rate κ cos(β/2). This is that cosine, or 0 if the wedge holds none.
  double binding = 0;
};

/// The singularities of each cell. One is missed unless the cells around it share the whole edge.
std::vector<std::vector<Singularity>> find_singularities(const std::vector<CellShape>& shapes,
                                                         const Problem& given);

/// The least of their exponents, which is infinite if there is no singularity.
double least_exponent(const std::vector<Singularity>& singularities);

}  // namespace steklov
