#include "steklov/meshing/plane/shape_lists.h"

#include <steklov/error.h>
#include <steklov/section.h>

#include <algorithm>

#include "steklov/base/text.h"

namespace steklov {
namespace {

using ArcMaker = std::function<std::vector<Arc>(double)>;

std::vector<double> numbers_of(const std::string& list, std::size_t count, const std::string& form) {
  std::vector<double> numbers = parse_numbers(list);
  constexpr double largest = 1e50;  // areas must stay finite
  if (std::any_of(numbers.begin(), numbers.end(),
                  [](double number) { return std::abs(number) >= largest; })) {
    throw InputError(quote(list) + " has a number that is too large");
  }
  if (numbers.size() != count) {
    throw InputError(quote(list) + " is not of the form " + quote(form) +
                     (numbers.size() > count ? "; if it has a decimal comma, write a point" : ""));
  }
  return numbers;
}

ArcMaker ellipse(Complex center, double a, double b, double angle) {
  if (!(a > 0 && b > 0)) {
    throw InputError("a radius or a half axis must be positive");
  }
  const auto path = std::make_shared<const Path>([=, turn = std::polar(1.0, angle)](double t) {
    return center + turn * Complex(a * std::cos(t), b * std::sin(t));
  });
  return [path](double most_turn) { return arcs_along(path, 0, 2 * M_PI, most_turn); };
}

ArcMaker polygon(const std::string& list) {
  std::vector<Complex> vertices;
  for (const std::string& pair : split(list.substr(0, list.find_last_not_of("; ") + 1), ';')) {
    const std::vector<double> numbers = numbers_of(pair, 2, "x, y");
    vertices.emplace_back(numbers[0], numbers[1]);
  }
  if (vertices.size() > 1 && vertices.front() == vertices.back()) {
    vertices.pop_back();
  }
  if (vertices.size() < 3) {
    throw InputError("a polygon needs three vertices or more");
  }
  std::vector<Arc> sides;
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    sides.emplace_back(vertices[i], vertices[(i + 1) % vertices.size()]);
  }
  return [sides](double /*most_turn*/) { return sides; };
}

/// The kind in lower case, and the arguments. Both are empty if it is no call.
std::pair<std::string, std::string> parts_of_call(const std::string& call) {
  const std::size_t open = call.find('(');
  if (open == std::string::npos || call.back() != ')') {
    return {};
  }
  return {lower_case(trim(std::string_view(call).substr(0, open))),
          call.substr(open + 1, call.size() - open - 2)};
}

ArcMaker parse_shape(const std::string& call) {
  const auto [kind, arguments] = parts_of_call(call);
  if (kind == "circle") {
    const std::vector<double> numbers = numbers_of(arguments, 3, "x, y, r");
    return ellipse({numbers[0], numbers[1]}, numbers[2], numbers[2], 0);
  }
  if (kind == "ellipse") {
    const std::vector<double> numbers = numbers_of(arguments, 5, "x, y, a, b, angle");
    return ellipse({numbers[0], numbers[1]}, numbers[2], numbers[3], numbers[4]);
  }
  if (kind == "polygon") {
    return polygon(arguments);
  }
  if (kind == "curve") {
    return [path = FormulaPath::parse(arguments)](double most_turn) { return path.closed_arcs(most_turn); };
  }
  throw InputError(quote(call) +
                   " is none of circle(x, y, r), ellipse(x, y, a, b, angle), polygon(x,y; x,y; ...) and "
                   "curve(x(t), y(t))");
}

ArcMaker parse_slit(const std::string& call) {
  const auto [kind, arguments] = parts_of_call(call);
  if (kind == "line") {
    const std::vector<double> ends = numbers_of(arguments, 4, "x, y, x, y");
    const Arc line({ends[0], ends[1]}, {ends[2], ends[3]});
    std::vector<Arc> arcs;
    if (line.length() > 0) {
      arcs.push_back(line);
    }
    return [arcs](double /*most_turn*/) { return arcs; };
  }
  if (kind == "curve") {
    return [path = FormulaPath::parse(arguments)](double most_turn) { return path.arcs(1, most_turn); };
  }
  throw InputError(quote(call) + " is neither line(x, y, x, y) nor curve(x(t), y(t))");
}

std::vector<NamedShape> parse_named(const std::string& list, ArcMaker (*parse)(const std::string&)) {
  std::vector<NamedShape> shapes;
  for (const auto& [name, call] : named_entries(list, "name: shape")) {
    try {
      if (rim::parse_integer(name)) {
        throw InputError("a number is no name; it could be one of the domain's own");
      }
      shapes.push_back({name, parse(call)});
    } catch (const InputError& error) {
      throw InputError(quote(name) + ": " + error.what());
    }
  }
  return shapes;
}

}  // namespace

std::vector<NamedShape> parse_shapes(const std::string& list) {
  return parse_named(list, parse_shape);
}

std::vector<NamedShape> parse_slits(const std::string& list) {
  return parse_named(list, parse_slit);
}

std::vector<Piece> parse_pieces(const std::string& list) {
  std::vector<Piece> pieces;
  unsigned parts = 0;
  for (const auto& [name, formulas] : named_entries(list, "name: x(t), y(t)")) {
    try {
      const auto namesake = std::find_if(
          pieces.begin(), pieces.end(), [&, &name = name](const Piece& piece) { return piece.name == name; });
      pieces.push_back(
          {name, namesake != pieces.end() ? namesake->part : ++parts, FormulaPath::parse(formulas)});
    } catch (const InputError& error) {
      throw InputError("the piece " + quote(name) + ": " + error.what());
    }
  }
  if (pieces.empty()) {
    throw InputError("an outline needs a piece");
  }
  return pieces;
}

Drawing::Loop outline_loop(const std::vector<Piece>& pieces, double most_turn) {
  Drawing::Loop loop;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const auto& [name, part, path] = pieces[i];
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
  return loop;
}

}  // namespace steklov
