#include "steklov/mesh_files/mesh_tables.h"

#include <steklov/error.h>

#include "steklov/mesh_files/scanner.h"

namespace steklov {
namespace {

RawMesh::Block read_block(Scanner& in) {
  const long dimension = in.integer();
  RawMesh::Block block{ElementKind::straight(dimension, in.integer()), {}, {}, {}};
  block.order = in.integer();
  block.reference_nodes.resize(in.integer());
  for (Point& node : block.reference_nodes) {
    node = {in.real(), in.real(), in.real()};
  }
  for (long left = in.integer(); left > 0; --left) {
    const bool is_number = in.word() == "number";
    block.groups.insert({std::string(in.line()), is_number});
  }
  for (long left = in.integer(); left > 0; --left) {
    block.numbers.push_back(in.integer());
    std::generate_n(std::back_inserter(block.nodes), block.nodes_per_element(), [&] { return in.integer(); });
  }
  return block;
}

}  // namespace

RawMesh parse_mesh_tables(const std::string& tables) {
  Scanner in(tables);
  RawMesh mesh;
  for (std::string_view kind = in.word(); kind != "mesh"; kind = in.word()) {
    if (kind == "error") {
      throw InputError(std::string(in.line()));
    }
    mesh.warnings.emplace_back(in.line());
  }
  mesh.remark = in.line();
  for (long number = 0, count = in.integer(); number < count; ++number) {
    mesh.points.push_back({in.real(), in.real(), in.real()});
    mesh.point_numbers.push_back(number);
  }
  while (!in.at_end()) {
    mesh.blocks.push_back(read_block(in));
  }
  return mesh;
}

}  // namespace steklov
