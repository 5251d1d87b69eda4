// STL, OBJ and OFF. Normals, colours and textures say nothing of the shape, and are passed over.
#include <steklov/error.h>

#include "reader/surfaces/surface.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"

namespace steklov {
namespace {

Eigen::Vector3d point_in_line(Scanner& in) {
  Eigen::Vector3d point;
  for (double& coordinate : point) {
    if (in.at_line_end()) {
      in.fail("a vertex needs three coordinates");
    }
    coordinate = in.real();
  }
  return point;
}

void add_last_three_points(Surface& surface) {
  const auto count = static_cast<long>(surface.points.size());
  surface.add_face({count - 3, count - 2, count - 1});
}

/// A binary file has a title of 80 bytes and a count, and then for each triangle 12 floats and two more
/// bytes.
Surface parse_binary_stl(const std::string& bytes) {
  constexpr std::size_t title = 80;
  constexpr std::size_t record = 50;
  if (bytes.size() < title + 4) {
    throw InputError("it is too short for a binary STL file, and does not begin with 'solid'");
  }
  Scanner in(std::string_view(bytes).substr(title));
  const std::size_t count = in.binary<std::uint32_t>(false);
  if (const std::size_t held = (bytes.size() - title - 4) / record; held != count) {
    throw InputError(text("as a binary STL file it claims ", count, " triangles, but has the length of ",
                          held, held < count ? "; it may be truncated" : ""));
  }
  Surface surface;
  for (std::size_t face = 1; face <= count; ++face) {
    const auto numbers = in.binary<std::array<float, 12>>(false);
    in.binary<std::uint16_t>(false);
    for (std::size_t first = 3; first < numbers.size(); first += 3) {
      if (!surface.points.emplace_back(numbers[first], numbers[first + 1], numbers[first + 2]).allFinite()) {
        throw InputError(text("face ", face, " has a coordinate that is not finite"));
      }
    }
    add_last_three_points(surface);
  }
  return surface;
}

/// A corner is written v, v/t, v//n or v/t/n. A negative v counts from the latest vertex.
std::vector<long> obj_corners(Scanner& in, std::size_t n_points) {
  std::vector<long> corners;
  while (!in.at_line_end()) {
    const std::string_view word = in.word();
    if (word == "\\") {
      in.line();
      continue;
    }
    const long number = whole_number(word.substr(0, word.find('/')));
    corners.push_back(number < 0 ? static_cast<long>(n_points) + number : number - 1);
  }
  return corners;
}

}  // namespace

Surface parse_stl(const std::string& bytes) {
  // A binary file's title may begin with "solid" too, but its count has a zero byte.
  const std::string content = rim::normalize_text(bytes);
  if (lower_case(trim(content).substr(0, 5)) != "solid" || content.find('\0') != std::string::npos) {
    return parse_binary_stl(bytes);
  }
  Surface surface;
  Scanner in(content);
  const auto expect = [&](std::initializer_list<const char*> words) {
    for (const std::string wanted : words) {
      if (const std::string_view word = in.word(); lower_case(word) != wanted) {
        in.fail(text("expected '", wanted, "', but found ", quote(word)));
      }
    }
  };
  while (!in.at_end()) {
    expect({"solid"});
    surface.start_group(std::string(in.line()));
    while (lower_case(in.peek()) != "endsolid") {
      expect({"facet"});
      in.line();
      expect({"outer", "loop"});
      for (int corner = 0; corner < 3; ++corner) {
        expect({"vertex"});
        surface.points.push_back(point_in_line(in));
      }
      expect({"endloop", "endfacet"});
      add_last_three_points(surface);
    }
    in.line();
  }
  return surface;
}

Surface parse_obj(const std::string& bytes) {
  static const std::set<std::string_view> of_looks{"vn",     "vt",     "vp",     "s",     "mg",
                                                   "mtllib", "usemtl", "maplib", "usemap"};
  const std::string content = rim::normalize_text(bytes);
  Scanner in(content, '#');
  Surface surface;
  bool has_wires = false;
  with_line(in, [&] {
    while (!in.at_end()) {
      const std::string_view keyword = in.word();
      if (keyword == "v") {
        surface.points.push_back(point_in_line(in));
      } else if (keyword == "f") {
        surface.add_face(obj_corners(in, surface.points.size()));
      } else if (keyword == "g" || keyword == "o") {
        surface.start_group(std::string(in.line()));
        continue;
      } else if (keyword == "l" || keyword == "p") {
        has_wires = true;
      } else if (of_looks.count(keyword) == 0) {
        in.fail("the statement " + quote(keyword) + " is not read; export the surface as polygons");
      }
      in.line();
    }
  });
  if (has_wires) {
    surface.warnings.emplace_back("its lines and points bound nothing, and are left out");
  }
  return surface;
}

Surface parse_off(const std::string& bytes) {
  const std::string content = rim::normalize_text(bytes);
  Scanner in(content, '#');
  Surface surface;
  with_line(in, [&] {
    // The letters announce textures, colours and normals, which follow the coordinates.
    static const std::set<std::string_view> keywords{"OFF",   "COFF",   "NOFF",   "CNOFF",
                                                     "STOFF", "STCOFF", "STNOFF", "STCNOFF"};
    if (const std::string_view keyword = in.word(); keywords.count(keyword) == 0) {
      in.fail("an OFF file of three dimensions begins with OFF, not " + quote(keyword));
    }
    if (in.peek() == "BINARY") {
      in.fail("binary OFF is not read; save it as text, or as PLY");
    }
    const std::size_t n_points = in.count("the header");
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

}  // namespace steklov
