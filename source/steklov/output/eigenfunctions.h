#pragma once

#include <steklov/output/output.h>

namespace steklov {

/// One of the last cycle's eigenfunctions, at all DoFs.
struct NamedFunction {
  /// "u3" for the table's third row; "u3_1", "u3_2", … if it is multiple.
  std::string name;
  Matrix::ConstColXpr values;
};

std::vector<NamedFunction> list_eigenfunctions(const Results& results);

}  // namespace steklov
