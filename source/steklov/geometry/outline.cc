#include "steklov/base/text.h"
#include "steklov/geometry/drawn_geometry.h"
#include "steklov/mesh/plane/formula_path.h"

namespace steklov {
namespace {

class Outline : public DrawnGeometry {
 public:
  void declare(const Section& section) override {
    section.add_custom(
        "Pieces", "arc: cos(pi*t), sin(pi*t) | base: 2*t - 1, 0",
        "`name: x(t), y(t)` with t from 0 to 1, end to end, in either orientation. A name is a boundary "
        "part, and several pieces may share it.",
        [this](const std::string& list) { pieces_ = parse(list); });
  }

  std::string key() const override { return "Geometry/Outline/Pieces"; }

  Drawing draw(double most_turn, Mesh& mesh) const override {
    Drawing::Loop loop;
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      const auto& [name, path] = pieces_[i];
      const unsigned part = std::find(parts.begin(), parts.end(), name) - parts.begin() + 1;
      parts.resize(std::max<std::size_t>(parts.size(), part), name);
      mesh.name_boundary(name, part);
      const std::string title = text("piece ", i + 1, " (", quote(name), ")");
      try {
        loop.append(path.arcs(1, most_turn), title, part);
      } catch (const InputError& error) {
        throw InputError(title + ": " + error.what());
      }
    }
    const double length = length_of(loop.arcs);
    for (std::size_t i = 0; i < loop.arcs.size(); ++i) {
      const std::size_t next = (i + 1) % loop.arcs.size();
      if (!meet(loop.arcs[i], loop.arcs[next], length)) {
        throw InputError(text("the outline does not close: ", loop.names[i], " ends at ",
                              describe(loop.arcs[i].end()), ", and ", loop.names[next], " begins at ",
                              describe(loop.arcs[next].start()), ", ",
                              std::abs(loop.arcs[next].start() - loop.arcs[i].end()), " away"));
      }
    }
    Drawing drawing;
    drawing.add(loop, Drawing::Role::border);
    return drawing;
  }

 private:
  using Piece = std::pair<std::string, FormulaPath>;

  static std::vector<Piece> parse(const std::string& list) {
    std::vector<Piece> pieces;
    for (const auto& [name, formulas] : named_entries(list, "name: x(t), y(t)")) {
      try {
        pieces.emplace_back(name, FormulaPath::parse(formulas));
      } catch (const InputError& error) {
        throw InputError("the piece " + quote(name) + ": " + error.what());
      }
    }
    if (pieces.empty()) {
      throw InputError("an outline needs a piece");
    }
    return pieces;
  }

  std::vector<Piece> pieces_;
};

const Registration<Geometry, Outline> outline_plugin(
    "outline", "the inside of curves that are joined end to end, followed exactly.");

}  // namespace
}  // namespace steklov
