#include "reader/formats/abaqus_elements.h"

#include <steklov/error.h>

#include "steklov/base/text.h"

namespace steklov {

AbaqusType::AbaqusType(const std::string& name) {
  // The number of nodes follows the family's name.
  static const std::array<std::string_view, 4> families{"", "t2d t3d r2d rb2d rb3d dc1d ac1d",
                                                        "cps cpe cpeg dc2d ac2d s ds stri m3d r3d sfm3d",
                                                        "c3d dc3d ac3d q3d emc3d sc"};
  static const std::map<std::string, std::pair<unsigned, std::size_t>> exceptions{
      {"b21", {1, 2}}, {"b22", {1, 3}},    {"b23", {1, 2}},  {"b31", {1, 2}},    {"b32", {1, 3}},
      {"b33", {1, 2}}, {"stri65", {2, 6}}, {"mass", {0, 1}}, {"rotaryi", {0, 1}}};
  std::string type = lower_case(name);
  // Every axisymmetric family has these letters, as CAX4, DCAX8, CGAX3, ACAX6 and SAX1, and no other has.
  if (const std::size_t place = type.find("ax"); place != std::string::npos) {
    const std::string family = type.substr(0, place + 2);
    const bool is_solid =
        family == "cax" || family == "cgax" || family == "dcax" || family == "dccax" || family == "acax";
    if (!is_solid || type.rfind("caxa", 0) == 0) {
      throw InputError("the elements " + quote(name) +
                       " are axisymmetric, but no plain cells of a solid's section, as CAX4 and ACAX8 are");
    }
    is_axisymmetric_ = true;
    type.replace(0, family.size(), "cps");
  }
  for (const auto& [start, shape] : exceptions) {
    if (type.rfind(start, 0) == 0) {
      std::tie(dimension_, nodes_) = shape;
      return;
    }
  }
  for (dimension_ = 1; dimension_ < families.size(); ++dimension_) {
    for (const std::string& family : split(families.at(dimension_), ' ')) {
      if (type.rfind(family, 0) == 0) {
        const std::string rest = type.substr(family.size(), 2);
        nodes_ = rim::parse_integer(rest.substr(0, rest.find_first_not_of("0123456789"))).value_or(0);
      }
      if (nodes_ > dimension_) {
        return;
      }
    }
  }
  refuse_element_kind(name);
}

const ElementKind& AbaqusType::kind(MeshBuilder& mesh, std::size_t given_nodes) const {
  if (dimension_ == 3 && nodes_ == 27) {
    return mesh.kind("C3D27", [] {
      return ElementKind::quadratic(
          3, 8, "01 12 23 30 45 56 67 74 04 15 26 37 01234567 0123 4567 0154 1265 2376 3047");
    });
  }
  const unsigned quadratic_corners = nodes_ == 15 ? 6 : standard_quadratic_kind(dimension_, nodes_).corners;
  return mesh.kind_with(dimension_, quadratic_corners > 0 ? quadratic_corners : nodes_, given_nodes);
}

}  // namespace steklov
