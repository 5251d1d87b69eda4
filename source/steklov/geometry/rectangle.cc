#include <steklov/geometry/geometry.h>

#include "steklov/meshing/blocks.h"

namespace steklov {
namespace {

class Rectangle : public Geometry {
 public:
  void declare(const Section& section) override {
    section.add_custom(
        "Size", "2, 1",
        "Width and height, from the origin. The sides are `left`, `right`, `bottom` and `top`.",
        [this](const std::string& text) {
          size_ = parse_numbers(text);
          if (size_.size() != 2 || size_[0] <= 0 || size_[1] <= 0) {
            throw InputError("expected two positive numbers, 'width, height', with no decimal comma");
          }
        });
  }

  Mesh create(const MeshRequest& /*request*/) const override { return box_mesh(size_); }

 private:
  std::vector<double> size_;
};

const Registration<Geometry, Rectangle> rectangle_plugin("rectangle", "with sides along the axes.");

}  // namespace
}  // namespace steklov
