#pragma once

#include <steklov/discretization/space.h>
#include <steklov/output/folder.h>

namespace steklov {

struct VtuContent {
  /// Complex functions at all DoFs, one a column. Each is written as NAME_re, NAME_im and NAME_abs. With a
  /// component for each direction the first two are vectors; other components are written one by one.
  Matrix functions;
  std::vector<std::string> function_names;
  /// The problem is needed if there are functions. If it is set, n is written as n_re and n_im, and each cell
  /// has its material_id and the boundary_ids of its faces, which are −1 inside the domain.
  const Problem* problem = nullptr;
  /// One number per cell.
  std::vector<std::pair<std::string, std::vector<double>>> cell_fields;
};

/// Writes STEM.vtu, with Lagrange cells of each cell's own degree. Several processes write STEM.0.vtu,
/// STEM.1.vtu, … and STEM.pvtu, which joins them.
void write_vtu(Folder& folder, const std::string& stem, const Space& space, const VtuContent& content);

}  // namespace steklov
