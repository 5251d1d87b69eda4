// STL and OBJ. Normals, colours and textures say nothing of the shape, and are passed over.
#include <steklov/error.h>

#include <utility>

#include "reader/formats/surface_files.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"

namespace steklov {
namespace {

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
  // Some programs leave bytes behind the last triangle. Whole records there rather mean a wrong count.
  const std::size_t held = (bytes.size() - title - 4) / record;
  const std::size_t end = title + 4 + count * record;
  if (held < count ||
      ((bytes.size() - title - 4) % record == 0 && bytes.find_first_not_of('\0', end) != std::string::npos)) {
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

    const long number = whole_number(word.substr(0, word.find('/')));
    corners.push_back(number < 0 ? static_cast<long>(n_points) + number : number - 1);
  }
  return corners;
}

/// A line that ends in a backslash goes on in the next, unless it has a comment. The line ends that this
/// takes out follow the joined line, so later lines keep their numbers.
std::string with_continued_lines_joined(const std::string& content) {
  std::string joined;
  std::size_t line_ends = 0;
  std::istringstream lines(content);
  for (std::string line; std::getline(lines, line);) {
    const std::string_view words = trim(line);
    ++line_ends;
    if (!words.empty() && words.back() == '\\' && words.find('#') == std::string_view::npos) {
      joined.append(words.substr(0, words.size() - 1)).push_back(' ');
    } else {
      joined.append(words).append(std::exchange(line_ends, 0), '\n');
    }
  }
  return joined;
}

}  // namespace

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
    surface.start_groups({std::string(in.line())});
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
  const std::string content = with_continued_lines_joined(rim::normalize_text(bytes));
  Scanner in(content, '#');
  Surface surface;
  // A face is in the latest object, and in all groups of the latest `g`.
  std::vector<std::string> object_and_groups(1);
  bool has_wires = false;
  with_line(in, [&] {
    while (!in.at_end()) {
      const std::string_view keyword = in.word();
      if (keyword == "v") {
        surface.points.push_back(point_in_line(in));
      } else if (keyword == "f") {
        surface.add_face(obj_corners(in, surface.points.size()));
      } else if (keyword == "g") {
        object_and_groups.resize(1);
        while (!in.at_line_end()) {
          object_and_groups.emplace_back(in.word());
        }
        surface.start_groups(object_and_groups);
      } else if (keyword == "o") {
        object_and_groups[0] = in.line();
        surface.start_groups(object_and_groups);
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

}  // namespace steklov
