#pragma once

#include <memory>

#include "steklov/discretization/elements/element.h"

namespace steklov {

/// Real vectors side by side, with a row for each unknown. A complex vector takes two columns. The entries
/// start at a line of the cache, so that a row of sixteen takes two of those and not three.
class Block : public Eigen::Map<RowMajorMatrix> {
 public:
  /// The columns come in multiples of this, which fill a register.
  static constexpr Index column_multiple = 4;

  Block() : Map(nullptr, 0, 0) {}
  /// A block of zeros.
  Block(Index rows, Index columns) : Block() { set_zero(rows, columns); }
  Block(Block&& other) noexcept : Block() { *this = std::move(other); }
  Block& operator=(Block&& other) noexcept;
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  ~Block() = default;

  /// It leaves the entries unset, and keeps the memory of a larger size.
  void set_size(Index rows, Index columns);
  void set_zero(Index rows, Index columns);

 private:
  void point_to(double* entries, Index rows, Index columns);

  Eigen::VectorXd storage_;
};

}  // namespace steklov
