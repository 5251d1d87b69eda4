// Geomview's OFF: a keyword, three counts, the vertices and the faces. Letters before the word OFF announce
// texture coordinates (ST), colours (C) and normals (N), which follow a vertex's coordinates.
#include <steklov/error.h>

#include <regex>

#include "reader/formats/surface_files.h"
#include "steklov/base/text.h"

namespace steklov {
namespace {

/// All numbers have four bytes, with the highest first. A face ends with a list of colours.
Surface parse_binary_off(const std::string& letters, std::string_view bytes) {
  std::size_t further_numbers = 0;
  for (const auto& [letter, count] : {std::pair('T', 2), {'C', 4}, {'N', 3}}) {
    if (letters.find(letter) != std::string::npos) {
      further_numbers += count;
    }
  }
  Scanner in(bytes);
  const auto integer = [&] { return in.binary<std::uint32_t>(true); };
  const auto skip = [&](std::size_t count) {
    for (; count > 0; --count) {
      integer();
    }
  };
  const std::array counts{integer(), integer(), integer()};
  Surface surface;
  while (surface.points.size() < counts[0]) {
    for (double& coordinate : surface.points.emplace_back()) {
      coordinate = in.binary<float>(true);
    }
    if (!surface.points.back().allFinite()) {
      throw InputError(text("vertex ", surface.points.size() - 1, " has a coordinate that is not finite"));
    }
    skip(further_numbers);
  }
  for (std::size_t face = 0; face < counts[1]; ++face) {
    std::vector<long> corners;
    for (std::size_t left = integer(); left > 0; --left) {
      corners.push_back(integer());
    }
    surface.add_face(corners);
    skip(integer());
  }
  if (!in.at_end()) {
    throw InputError(text("more follows the ", counts[1], " faces that the header announces"));
  }
  return surface;
}

/// The keyword may be missing, and in ModelNet's files the first count clings to it.
std::size_t read_count_of_vertices(Scanner& in) {
  const std::string word(in.word().substr(0, 40));
  std::smatch parts;
  if (!std::regex_match(word, parts, std::regex("((?:ST|C|N)*OFF)?([0-9]*)"))) {
    in.fail("an OFF file of three dimensions begins with OFF, not " + quote(word));
  }
  return parts.length(2) > 0 ? whole_number(parts.str(2)) : in.count("the header");
}

Surface parse_text_off(const std::string& content) {
  Scanner in(content, '#');
  Surface surface;
  with_line(in, [&] {
    const std::size_t n_points = read_count_of_vertices(in);
    const std::size_t n_faces = in.count("the header");
    in.line();
    for (std::size_t i = 0; i < n_points; ++i) {
      in.peek();
      surface.points.push_back(point_in_line(in));
      in.line();
    }
    for (std::size_t i = 0; i < n_faces; ++i) {
      std::vector<long> corners(in.count("a face"));
      for (long& corner : corners) {
        if (in.at_line_end()) {
          in.fail(text("the face has fewer than its ", corners.size(), " corners"));
        }
        corner = in.integer();
      }
      surface.add_face(corners);
      in.line();
    }
    if (!in.at_end()) {
      in.word();
      in.fail(text("more follows the ", n_faces, " faces that the header announces"));
    }
  });
  return surface;
}

}  // namespace

Surface parse_off(const std::string& bytes) {
  const std::string start = bytes.substr(0, 200);
  if (std::smatch header; std::regex_search(start, header, std::regex("^((?:ST|C|N)*)OFF +BINARY[^\n]*\n"))) {
    return parse_binary_off(header.str(1), std::string_view(bytes).substr(header.length(0)));
  }
  return parse_text_off(rim::normalize_text(bytes));
}

}  // namespace steklov
