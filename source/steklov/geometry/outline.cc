#include "steklov/geometry/drawn_geometry.h"
#include "steklov/meshing/plane/shape_lists.h"

namespace steklov {
namespace {

class Outline : public DrawnGeometry {
 public:
  void declare(const Section& section) override {
    section.add_custom(
        "Pieces", "arc: cos(pi*t), sin(pi*t) | base: 2*t - 1, 0",
        "`name: x(t), y(t)` with t from 0 to 1, end to end, in either orientation. A name is a boundary "
        "part, and several pieces may share it.",
        [this](const std::string& list) { pieces_ = parse_pieces(list); });
  }

  std::string key() const override { return "Geometry/Outline/Pieces"; }

  Drawing draw(double most_turn, Mesh& mesh) const override {
    for (const Piece& piece : pieces_) {
      mesh.name_boundary(piece.name, piece.part);
    }
    Drawing drawing;
    drawing.add(outline_loop(pieces_, most_turn), Drawing::Role::border);
    return drawing;
  }

 private:
  std::vector<Piece> pieces_;
};

const Registration<Geometry, Outline> outline_plugin(
    "outline", "the inside of curves that are joined end to end, followed exactly.");

}  // namespace
}  // namespace steklov
