#include "reader/surfaces/tetgen.h"

#include "steklov/base/child_process.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"
#include "steklov/mesh_files/scratch_file.h"

namespace steklov {
namespace {

/// TetGen keeps the marker 0 for itself.
constexpr long lid_marker = 1;
constexpr long first_face_marker = 2;

std::string coordinates_of(const Eigen::Vector3d& point) {
  return shortest(point[0]) + ' ' + shortest(point[1]) + ' ' + shortest(point[2]) + '\n';
}

/// A .poly file, with only those points that are in use.
std::string poly_file(const Polyhedron& polyhedron) {
  const Surface& surface = polyhedron.surface;
  std::ostringstream points;
  std::size_t n_points = 0;
  std::vector<std::size_t> numbers(surface.points.size());
  const auto number_of = [&](unsigned point) {
    if (numbers[point] == 0) {
      numbers[point] = ++n_points;
      points << n_points << ' ' << coordinates_of(surface.points[point]);
    }
    return numbers[point];
  };
  std::ostringstream rest;
  rest << surface.triangles.size() + (polyhedron.lid.empty() ? 0 : 1) << " 1\n";
  for (std::size_t i = 0; i < surface.triangles.size(); ++i) {
    rest << "1 0 " << first_face_marker + polyhedron.flat_faces[i] << "\n3";
    for (const unsigned corner : surface.triangles[i].corners) {
      rest << ' ' << number_of(corner);
    }
    rest << '\n';
  }
  if (!polyhedron.lid.empty()) {
    // TetGen aborts on a facet with nearly collinear points on its convex hull. Three further points in the
    // facet take the rim off that hull, and are dropped with all else that lies outside.
    constexpr int frame = 3;
    rest << frame + polyhedron.lid.size() << " 0 " << lid_marker << '\n';
    const Eigen::AlignedBox3d box = surface.box();
    for (int i = 0; i < frame; ++i) {
      const Complex offset = std::polar(1.5 * box.diagonal().norm(), 0.3 + 2 * M_PI * i / frame);
      points << ++n_points << ' '
             << coordinates_of({box.center()[0] + offset.real(), box.center()[1] + offset.imag(),
                                surface.points[polyhedron.lid[0].first][2]});
      rest << "1 " << n_points << '\n';
    }
    for (const Edge& edge : polyhedron.lid) {
      rest << "2 " << number_of(edge.first) << ' ' << number_of(edge.second) << '\n';
    }
  }
  rest << polyhedron.holes.size() << '\n';
  for (std::size_t i = 0; i < polyhedron.holes.size(); ++i) {
    rest << i + 1 << ' ' << coordinates_of(polyhedron.holes[i]);
  }
  return text(n_points, " 3 0 0\n", points.str(), rest.str(), "0\n");
}

/// Each of TetGen's files has a line that counts its rows, and each row begins with its number.
template <typename ReadRow>
void read_table(const std::filesystem::path& file, const ReadRow& read_row) {
  const std::string content = rim::read_bytes(file);
  Scanner in(content, '#');
  for (std::size_t left = in.count("the table"); left > 0; --left) {
    in.line();
    in.integer();
    read_row(in);
  }
}

template <std::size_t count>
std::array<unsigned, count> read_corners(Scanner& in) {
  std::array<unsigned, count> corners{};
  for (unsigned& corner : corners) {
    corner = static_cast<unsigned>(in.integer() - 1);
  }
  return corners;
}

}  // namespace

std::optional<Tetrahedra> run_tetgen(const Polyhedron& polyhedron, const std::string& switches,
                                     double seconds) {
  std::filesystem::path file = scratch_file("solid.poly", poly_file(polyhedron));
  // TetGen may give up with status 0. It writes the faces last.
  const std::filesystem::path last = file.parent_path() / "solid.1.face";
  std::filesystem::remove(last);
  if (!run_to_end({"tetgen", "-pAQ" + switches, file}, seconds) || !std::filesystem::exists(last)) {
    return std::nullopt;
  }
  Tetrahedra mesh;
  mesh.surface.groups = polyhedron.surface.groups;
  read_table(file.replace_filename("solid.1.node"), [&](Scanner& in) {
    for (double& coordinate : mesh.surface.points.emplace_back()) {
      coordinate = in.real();
    }
  });
  read_table(file.replace_extension("ele"), [&](Scanner& in) {
    mesh.cells.push_back({read_corners<4>(in), std::lround(in.real())});
  });
  read_table(file.replace_extension("face"), [&](Scanner& in) {
    Surface::Triangle& triangle = mesh.surface.triangles.emplace_back();
    triangle.corners = read_corners<3>(in);
    if (const long marker = in.integer(); marker >= first_face_marker) {
      triangle.label = polyhedron.surface.triangles.at(marker - first_face_marker).label;
    }
  });
  return mesh;
}

}  // namespace steklov
