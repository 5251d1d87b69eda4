#include "steklov/meshing/plane/drawing.h"

#include <algorithm>

#include "steklov/base/text.h"

namespace steklov {

std::string describe(Complex point) {
  return describe(Point{point.real(), point.imag()}, 2);
}

void Drawing::Loop::append(const std::vector<Arc>& more, const std::string& name, unsigned part) {
  arcs.insert(arcs.end(), more.begin(), more.end());
  names.resize(arcs.size(), name);
  parts.resize(arcs.size(), part);
}

void Drawing::add(const Loop& loop, Role role, unsigned material) {
  const unsigned first = points.size();
  const unsigned count = loop.arcs.size();
  double area = 0;
  for (const Arc& arc : loop.arcs) {
    points.push_back(arc.start());
    // Simpson's rule adds the bulge, which is all that a thin crescent has.
    area += cross(arc.start() - points[first], arc.end() - points[first]) / 2 +
            2.0 / 3 * cross(arc.at(0.5) - arc.start(), arc.end() - arc.start());
  }
  if (role != Role::border) {
    shapes.push_back({role == Role::hole ? std::nullopt : std::optional(material), std::abs(area),
                      static_cast<unsigned>(names.size())});
  }
  for (unsigned i = 0; i < count; ++i) {
    if (i == 0 || loop.names[i] != names.back()) {
      names.push_back(loop.names[i]);
    }
    const unsigned from = first + i;
    const unsigned to = first + (i + 1) % count;
    const Arc arc = loop.arcs[i].between(points[from], points[to]);
    Line line{area > 0 ? arc : arc.reversed(),
              /*from=*/area > 0 ? from : to,
              /*to=*/area > 0 ? to : from,
              /*left=*/{},
              /*right=*/{},
              /*name=*/static_cast<unsigned>(names.size() - 1),
              role};
    if (role == Role::border) {
      line.left = {material, loop.parts[i]};
    } else {
      line.left.shapes = {static_cast<unsigned>(shapes.size() - 1)};
      line.right.part = role == Role::hole ? std::optional(loop.parts[i]) : std::nullopt;
    }
    lines.push_back(std::move(line));
  }
}

void Drawing::add_circle(Complex centre, double radius, double most_turn, const std::string& name,
                         unsigned part, unsigned material) {
  // It starts at the top, where the axis of a revolved domain cuts it anyway.
  const auto path =
      std::make_shared<const Path>([=](double t) { return centre + std::polar(radius, t + M_PI / 2); });
  Loop loop;
  loop.append(arcs_along(path, 0, 2 * M_PI, most_turn), name, part);
  add(loop, Role::border, material);
}

void Drawing::add_slit(const std::vector<Arc>& arcs, const std::string& name, unsigned part) {
  names.push_back(name);
  points.push_back(arcs.front().start());
  for (const Arc& arc : arcs) {
    const auto from = static_cast<unsigned>(points.size() - 1);
    points.push_back(arc.end());
    lines.push_back({arc.between(points[from], arc.end()), from, /*to=*/from + 1,
                     /*left=*/{/*material=*/{}, part}, /*right=*/{/*material=*/{}, part},
                     /*name=*/static_cast<unsigned>(names.size() - 1), Role::slit});
  }
}

void Drawing::join_points(const std::vector<unsigned>& targets) {
  std::vector<bool> is_used(points.size());
  for (const Line& line : lines) {
    is_used[targets[line.from]] = is_used[targets[line.to]] = true;
  }
  std::vector<Complex> kept;
  std::vector<unsigned> numbers;
  for (std::size_t i = 0; i < points.size(); ++i) {
    numbers.push_back(kept.size());
    if (is_used[i]) {
      kept.push_back(points[i]);
    }
  }
  points = std::move(kept);
  for (Line& line : lines) {
    line.from = numbers[targets[line.from]];
    line.to = numbers[targets[line.to]];
    line.arc = line.arc.between(points[line.from], points[line.to]);
  }
}

std::vector<Complex> Drawing::samples() const {
  constexpr int steps = 8;  // an arc turns by a seventh of a circle at most
  std::vector<Complex> all;
  for (const Line& line : lines) {
    for (int i = 0; i <= steps; ++i) {
      all.push_back(line.arc.at(1.0 * i / steps));
    }
  }
  return all;
}

void Drawing::split(std::size_t line, double fraction) {
  Line second = lines[line];
  std::tie(lines[line].arc, second.arc) = second.arc.split(fraction);
  lines[line].to = second.from = points.size();
  points.push_back(second.arc.start());
  lines.push_back(std::move(second));
}

std::pair<double, Complex> Drawing::extent() const {
  Complex low = points.front();
  Complex high = low;
  for (const Complex point : points) {
    low = {std::min(low.real(), point.real()), std::min(low.imag(), point.imag())};
    high = {std::max(high.real(), point.real()), std::max(high.imag(), point.imag())};
  }
  return {std::abs(high - low), (low + high) / 2.0};
}

}  // namespace steklov
