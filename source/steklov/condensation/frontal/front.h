#pragma once

#include <steklov/matrix_types.h>
#include <tbb/spin_mutex.h>

#include <cstdint>
#include <memory>
#include <variant>

#include "steklov/condensation/frontal/kernels/lower_triangle.h"
#include "steklov/condensation/frontal/kernels/substitution.h"

namespace steklov {

/// An unknown in the low half, and in the high half its stage in the elimination order: lower stages are
/// eliminated further down the tree. All fronts list their unknowns by key, so they merge in order and lower
/// triangles stay lower.
using Key = std::uint64_t;

inline Key make_key(unsigned stage, unsigned unknown) {
  return Key{stage} << 32U | unknown;
}
inline unsigned unknown_of(Key key) {
  return static_cast<unsigned>(key);
}

/// The Schur complement of a group of cells, on the unknowns that it has not eliminated.
struct Front {
  /// The keys ascend strictly, and each has a row and a scale.
  bool is_consistent() const;

  std::vector<Key> keys;
  LowerTriangle matrix;
  /// The size of each row in the group's cell matrices.
  std::vector<double> scales;
  /// The real floating-point operations that its eliminations took.
  double flops = 0;
  /// How many of their pivots have a negative real part.
  std::size_t negative_pivots = 0;
};

/// The columns of L that one elimination produced.
struct Factor {
  /// The eliminated unknowns, then the rest of the front's.
  std::vector<unsigned> unknowns;
  /// The columns themselves. Real ones take half the memory, and half the time in a solve.
  std::variant<Matrix, RealMatrix> columns;
  /// Whether the factor serves only to extend boundary values, and will see no loads. A large L₁ is then not
  /// kept: `columns` is L₂L₁⁻¹ alone, a fraction of the memory and the work.
  bool is_for_extension = false;
  /// Whether such a factor is kept in single precision. `columns` is then emptied into `rounded`, from the
  /// diagonal down if L₁ is there.
  bool is_rounded = false;
  std::vector<std::complex<float>> rounded;
  std::array<Index, 2> rounded_shape{};

  /// A long elimination is stored in panels, which leave out most of L's upper triangle.
  std::unique_ptr<Factor> next_panel;

  /// The rows and columns of `columns`, and its diagonal.
  std::array<Index, 2> shape() const;
  Vector pivots() const;

  /// Forward substitution. `shared_rows` guards the other unknowns' rows, which siblings update too.
  void reduce_loads(Batch& loads, tbb::spin_mutex& shared_rows) const;
  /// Back substitution: turns the reduced loads in the rows of the eliminated unknowns into their values.
  void substitute(Batch& values) const;
  /// Back substitution with zero loads.
  void extend(std::vector<Batch>& batches) const;
};

/// Adds two fronts, of which the second may be empty, and eliminates the unknowns with keys below `limit`.
/// Those whose pivots would be unstable stay in the result. `factor` may be null.
Front merge_fronts(const Front& first, const Front& second, Key limit, Factor* factor);

}  // namespace steklov
