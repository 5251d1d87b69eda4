#pragma once

#include <rim/sparse_pencil.h>

#include <filesystem>
#include <iosfwd>

namespace rim {

/// Reads any Matrix Market matrix. Throws InputError with the file, the line and the cause.
SparseMatrix read_matrix_market(const std::filesystem::path& file);

/// Writes the coordinate format, with all 17 digits.
void write_matrix_market(std::ostream& out, const SparseMatrix& matrix);
/// Writes the array format, with all 17 digits.
void write_matrix_market(std::ostream& out, const Matrix& matrix);

}  // namespace rim
