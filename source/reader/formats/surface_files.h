#pragma once

#include "reader/surfaces/surface.h"
#include "steklov/mesh_files/scanner.h"

namespace steklov {

/// These take a file's bytes. They throw InputError with the line, or in a binary file with the face.
Surface parse_stl(const std::string& bytes);
Surface parse_obj(const std::string& bytes);
Surface parse_off(const std::string& bytes);
Surface parse_ply(const std::string& bytes);

/// Reads three coordinates from the present line.
Eigen::Vector3d point_in_line(Scanner& in);

}  // namespace steklov
