#include "steklov/output/tank_results.h"

#include <boost/format.hpp>
#include <iomanip>

#include "steklov/base/length_units.h"
#include "steklov/output/reporting.h"

namespace steklov {
namespace {

/// What ends the names of the fields, for a push along x and along y.
constexpr std::array<const char*, 2> of_axis{"", "_y"};

/// The names of the units. They are empty if the unit of length is not known.
struct TankUnits {
  explicit TankUnits(const Liquid& liquid) {
    if (liquid.metres) {
      length = name_of_length_unit(*liquid.metres);
      mass = liquid.is_channel ? "kg/" + length : "kg";
      stiffness = liquid.is_channel ? "N/m per " + length : "N/m";
    }
  }

  std::string length;
  std::string mass;
  std::string stiffness;
};

/// The equivalent mass on a spring, of modes that the push moves.
struct Spring {
  Spring(const Sloshing& modes, const SloshingMass& push)
      : stiffness(push.mass), height(push.force_height.value()) {
    const double omega_squared = std::pow(2 * M_PI * modes.frequency, 2);
    stiffness.value *= omega_squared;
    if (stiffness.error) {
      *stiffness.error *= omega_squared;
    }
    height.value -= modes.pendulum_length.value();
  }

  Estimated stiffness;
  Estimated height;
};

/// Whether the push moves the modes by more than their error, or by too much to pass over: two modes of
/// nearly one frequency may share their mass in any way.
bool is_clearly_moved(const SloshingMass& push, const Liquid& liquid) {
  return push.force_height && push.mass.value > std::min(push.mass.error.value_or(0), 1e-3 * liquid.mass);
}

void add_pendulum_and_spring(const Sloshing& modes, const SloshingMass& push, const std::string& axis,
                             Json& row) {
  if (push.force_height) {
    const Spring spring(modes, push);
    row["hinge_height" + axis] = push.force_height->value;
    row["spring_stiffness" + axis] = spring.stiffness.value;
    row["spring_height" + axis] = spring.height.value;
    if (spring.height.error) {
      row["height_error_estimate" + axis] = *spring.height.error;
    }
  }
}

/// The number down to the first digit that is in doubt, with three to eight significant digits.
std::string sure_digits(const Estimated& number, int most = 8) {
  const double error = number.error.value_or(0);
  const double known =
      error > 0 ? std::floor(std::log10(std::abs(number.value))) - std::floor(std::log10(error)) : most;
  const int count = static_cast<int>(std::clamp<double>(known, 3, most));
  if (std::abs(number.value) < error / 100) {
    return "0";
  }
  const bool is_whole = std::abs(number.value) >= std::pow(10, count) && std::abs(number.value) < 1e9;
  return is_whole ? text(std::llround(number.value)) : text(std::setprecision(count), number.value);
}

using TableLine = std::vector<std::string>;

/// The first two lines are the titles and the units. A column with nothing below them is left out.
void print_columns(std::ostream& out, const std::vector<TableLine>& lines) {
  std::vector<std::size_t> widths(lines[0].size());
  for (std::size_t column = 0; column < widths.size(); ++column) {
    const auto has_cell = [&](const TableLine& line) {
      return column < line.size() && !line[column].empty();
    };
    for (const TableLine& line : lines) {
      if (has_cell(line) && std::any_of(lines.begin() + 2, lines.end(), has_cell)) {
        widths[column] = std::max(widths[column], line[column].size() + 2);
      }
    }
  }
  for (const TableLine& line : lines) {
    std::ostringstream cells;
    for (std::size_t column = 0; column < line.size(); ++column) {
      cells << std::setw(static_cast<int>(widths[column])) << (widths[column] > 0 ? line[column] : "");
    }
    out << cells.str().substr(0, cells.str().find_last_not_of(' ') + 1) << '\n';
  }
}

/// The columns up to this one describe the frequency, and the others a push.
constexpr std::size_t push_column = 6;

void add_lines_of(const ReportedEigenvalue& row, std::size_t number, const Liquid& liquid,
                  std::vector<TableLine>& lines) {
  const Sloshing& modes = row.sloshing.value();
  const auto like_sigma = [&](double value, int most) {
    const double relative = row.error_estimate.value_or(0) * modes.pendulum_length.value_or(0);
    return sure_digits({value, relative * std::abs(value)}, most);
  };
  constexpr int all_digits = 13;
  lines.push_back({text(number), like_sigma(modes.frequency, all_digits),
                   like_sigma(modes.pendulum_length ? row.value.real() : 0, all_digits),
                   row.error_estimate ? (boost::format("%.1e") % *row.error_estimate).str() : "",
                   text(row.multiplicity, row.on_edge ? ", on the edge" : ""), list_of_orders(row)});
  for (std::size_t axis = 0; axis < modes.pushes.size(); ++axis) {
    if (const SloshingMass& push = modes.pushes[axis]; is_clearly_moved(push, liquid)) {
      if (lines.back().size() > push_column) {
        lines.emplace_back(push_column);
      }
      const Spring spring(modes, push);
      const std::string percent = (boost::format("%.3g") % (100 * push.mass.value / liquid.mass)).str();
      lines.back().insert(
          lines.back().end(),
          {axis == 0 ? "x" : "y", sure_digits(push.mass), percent, like_sigma(*modes.pendulum_length, 8),
           sure_digits(*push.force_height), sure_digits(spring.stiffness), sure_digits(spring.height)});
    }
  }
}

void print_derivatives(std::ostream& out, const std::vector<ReportedEigenvalue>& rows,
                       const std::string& symbol) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& [name, branches] : rows[i].by_constants) {
      for (const Complex branch : rows[i].sloshing->pendulum_length ? branches : std::vector<Complex>()) {
        const double of_frequency = rows[i].sloshing->frequency * branch.real() / (2 * rows[i].value.real());
        out << boost::format("Mode %d, d/d %s: %.5g Hz, and %.7g in %s.\n") % (i + 1) % quote(name) %
                   of_frequency % branch.real() % symbol;
      }
    }
  }
}

void print_liquid(std::ostream& out, const Liquid& liquid, const TankUnits& units) {
  const double metres = liquid.metres.value_or(1);
  const auto length = [&](double value) {
    return text(std::setprecision(3), metres * value, liquid.metres ? " m" : "");
  };
  out << "The liquid is " << length(liquid.size[0])
      << (liquid.is_channel ? "" : " by " + length(liquid.size[1])) << " wide and "
      << length(liquid.size.back()) << " deep. Its mass is " << sure_digits({liquid.mass});
  if (liquid.metres) {
    out << ' ' << units.mass << ", at " << text(liquid.density / std::pow(metres, 3))
        << " kg/m³, and gravity is " << text(liquid.gravity * metres) << " m/s².\n";
  } else {
    out << (liquid.is_channel ? " per unit of length" : "")
        << ". Lengths and masses are in the units of Tank/Gravity and Tank/Density.\n";
  }
}

}  // namespace

void add_sloshing_fields(const Sloshing& modes, const Liquid& liquid, Json& row) {
  row["frequency"] = modes.frequency;
  if (modes.pendulum_length) {
    row["pendulum_length"] = *modes.pendulum_length;
  }
  for (std::size_t i = 0; i < modes.pushes.size(); ++i) {
    const SloshingMass& push = modes.pushes[i];
    const std::string axis = of_axis.at(i);
    row["mass" + axis] = push.mass.value;
    row["mass_fraction" + axis] = push.mass.value / liquid.mass;
    if (push.mass.error) {
      row["mass_error_estimate" + axis] = *push.mass.error;
    }
    if (push.force_height) {
      row["force_height" + axis] = push.force_height->value;
      row["wall_force_height" + axis] = push.wall_force_height.value();
    }
    add_pendulum_and_spring(modes, push, axis, row);
  }
  // A mode that only a push along y moves has that push's pendulum and spring as its own.
  if (!is_clearly_moved(modes.pushes.front(), liquid) && is_clearly_moved(modes.pushes.back(), liquid)) {
    add_pendulum_and_spring(modes, modes.pushes.back(), "", row);
  }
}

void add_liquid_fields(const Liquid& liquid, Json& cycle) {
  cycle["liquid_mass"] = liquid.mass;
  for (std::size_t i = 0; i < liquid.rigid.size(); ++i) {
    for (const auto& [name, number] :
         {std::pair("rigid_mass", liquid.rigid[i].mass), std::pair("rigid_height", liquid.rigid[i].height)}) {
      cycle[text(name, of_axis.at(i))] = number.value;
      if (number.error) {
        cycle[text(name, "_error_estimate", of_axis.at(i))] = *number.error;
      }
    }
  }
  Json& tank = cycle["tank"] = {{"size", liquid.size},
                                {"centroid_height", liquid.centroid_height},
                                {"gravity", liquid.gravity},
                                {"density", liquid.density}};
  if (liquid.metres) {
    const TankUnits units(liquid);
    tank["metres"] = *liquid.metres;
    tank["units"] = {{"length", units.length}, {"mass", units.mass}, {"stiffness", units.stiffness}};
  }
}

std::vector<std::string> sloshing_columns(const Json& cycle) {
  if (!cycle.contains("liquid_mass")) {
    return {};
  }
  const std::array of_push{"mass",
                           "mass_fraction",
                           "force_height",
                           "wall_force_height",
                           "hinge_height",
                           "spring_stiffness",
                           "spring_height",
                           "mass_error_estimate",
                           "height_error_estimate"};
  std::vector<std::string> columns{"frequency"};
  columns.insert(columns.end(), of_push.begin(), of_push.end());
  columns.emplace_back("pendulum_length");
  for (std::size_t i = 0; i < of_push.size() && cycle.contains("rigid_mass_y"); ++i) {
    columns.push_back(text(of_push[i], of_axis[1]));
  }
  return columns;
}

void print_tank(std::ostream& out, const Cycle& cycle, bool classical_sign) {
  const Liquid& liquid = cycle.liquid.value();
  const TankUnits units(liquid);
  const std::string symbol = classical_sign ? "sigma" : "lambda";
  const std::string per_length = liquid.metres ? "1/" + units.length : "";
  std::vector<TableLine> lines{{"#", "frequency, Hz", symbol, "error estimate", "multiplicity", "orders",
                                "push", "mass", "share", "pendulum", "hinge height", "spring", "its height"},
                               {"", "", per_length, per_length, "", "", "", units.mass, "%", units.length,
                                units.length, units.stiffness, units.length}};
  for (std::size_t i = 0; i < cycle.eigenvalues.size(); ++i) {
    add_lines_of(cycle.eigenvalues[i], i + 1, liquid, lines);
  }
  for (std::size_t axis = 0; axis < liquid.rigid.size(); ++axis) {
    const RigidMass& rigid = liquid.rigid[axis];
    lines.push_back({"", "at rest", "", "", "", "", axis == 0 ? "x" : "y", sure_digits(rigid.mass),
                     (boost::format("%.3g") % (100 * rigid.mass.value / liquid.mass)).str(), "", "", "",
                     sure_digits(rigid.height)});
  }
  print_columns(out, lines);
  print_derivatives(out, cycle.eigenvalues, symbol);
  print_liquid(out, liquid, units);
}

}  // namespace steklov
