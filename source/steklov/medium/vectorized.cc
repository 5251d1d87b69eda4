#include "steklov/medium/vectorized.h"

#include <algorithm>
#include <atomic>
#include <unordered_map>

#include <boost/container_hash/hash.hpp>

namespace steklov {
namespace {

using ValueByPoint = std::unordered_map<Point, Complex, boost::hash<Point>>;

/// The points of a cell, which a thread has fetched last.
struct Fetched {
  unsigned long medium = 0;
  std::vector<Point> points;
  std::vector<Complex> values;
  std::size_t last = 0;
};

thread_local Fetched fetched;

class Vectorized : public Medium {
 public:
  Vectorized(IndexFunction index, std::shared_ptr<Medium> rest)
      : index_(std::move(index)), rest_(std::move(rest)) {
    static std::atomic<unsigned long> count = 0;
    number_ = ++count;
  }

  void prepare(const Mesh& mesh) override {
    dimension_ = mesh.dimension();
    rest_->prepare(mesh);
  }

  bool wants_prefetch() const override { return true; }
  void prefetch(const std::vector<Point>& points, std::optional<unsigned> material) const override {
    const auto known = std::atomic_load(&of_mesh_);
    if (std::all_of(points.begin(), points.end(),
                    [&](const Point& point) { return known->count(point) > 0; })) {
      return;
    }
    std::vector<Complex> values = index_(points, dimension_);
    if (material) {
      fetched = {number_, points, std::move(values)};
      return;
    }
    const auto table = std::make_shared<ValueByPoint>(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      table->emplace(points[i], values[i]);
    }
    std::atomic_store(&of_mesh_, table);
  }

  Complex refractive_index(const Point& point, unsigned /*material*/, double /*wavenumber*/) const override {
    const auto known = std::atomic_load(&of_mesh_);
    if (const auto found = known->find(point); found != known->end()) {
      return found->second;
    }
    for (std::size_t step = 0; fetched.medium == number_ && step < fetched.points.size(); ++step) {
      if (const std::size_t i = (fetched.last + step) % fetched.points.size(); fetched.points[i] == point) {
        return fetched.values[fetched.last = i];
      }
    }
    return index_({point}, dimension_)[0];
  }

  bool has_coefficient() const override { return rest_->has_coefficient(); }
  Tensor coefficient(const Point& point, unsigned material) const override {
    return rest_->coefficient(point, material);
  }
  std::string index_key(unsigned /*material*/) const override { return "Medium/Refractive index"; }
  std::string coefficient_key(unsigned material) const override { return rest_->coefficient_key(material); }

 private:
  IndexFunction index_;
  mutable std::shared_ptr<ValueByPoint> of_mesh_ = std::make_shared<ValueByPoint>();
  std::shared_ptr<Medium> rest_;
  /// A later medium may get this one's address, but not its number.
  unsigned long number_ = 0;
  unsigned dimension_ = 2;
};

}  // namespace

std::shared_ptr<Medium> vectorized_medium(IndexFunction index, std::shared_ptr<Medium> rest) {
  return std::make_shared<Vectorized>(std::move(index), std::move(rest));
}

}  // namespace steklov
