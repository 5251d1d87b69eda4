#pragma once

#include "steklov/discretization/cell_shapes.h"

// Near a corner, or an edge in three dimensions, an eigenfunction has a term r^α g(θ). The cells around the
// corner are sectors, whose angles, moduli and boundary conditions give α.
namespace steklov {

/// Where a polynomial would solve the leading equation, a logarithm comes in: r² log r, at a right angle or
/// where n jumps in a corner. Larger exponents are counted as this one, unless a reflection rules that out.
constexpr double logarithmic_exponent = 2;
/// A ridge is *strong* below this exponent. A larger one leaves high degrees quick enough.
constexpr double strong_exponent = 1.9;

/// A vertex of a plane cell, or an edge of a solid one, at which eigenfunctions are singular.
struct Ridge {
  /// Of a vertex or a child of a square or a cube, by its number.
  bool touches(unsigned number) const { return (number & mask) == bits; }

  unsigned mask;
  unsigned bits;
  /// α
  double exponent;
  /// Vertices of the mesh, ascending.
  std::pair<unsigned, unsigned> ends{};
  /// In a medium in which fields fade like e^(−κx), a convex wedge of the angle β holds an eigenfunction that
  /// fades along its sides at the rate κ cos(β/2). This is that cosine, or 0 if the ridge holds none.
  double binding = 0;
};

/// For each cell. It misses a ridge that the cells around it do not share whole.
std::vector<std::vector<Ridge>> find_ridges(const std::vector<CellShape>& shapes, const Problem& given);

/// Infinite if there is no ridge.
double least_exponent(const std::vector<Ridge>& ridges);

}  // namespace steklov
