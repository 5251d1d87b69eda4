// PLY: a header declares tables and their columns, which follow as text or in binary. A column holds a number
// or a list. The vertices' x, y and z and the faces' corners give the shape.
#include <steklov/error.h>

#include "reader/formats/surface_files.h"
#include "steklov/base/text.h"
#include "steklov/mesh_files/scanner.h"

namespace steklov {
namespace {

template <typename Number>
double binary_number(Scanner& in, bool is_byte_swapped) {
  return in.binary<Number>(is_byte_swapped);
}

class PlyParser {
 public:
  explicit PlyParser(std::string_view content) : in_(content) {}

  Surface parse() {
    with_line(in_, [&] { read_header(); });
    try {
      std::for_each(tables_.begin(), tables_.end(), [&](const Table& table) { read_rows(table); });
    } catch (const InputError& error) {
      const std::string cause = error.what();
      const std::size_t start = cause.rfind("line ", 0) == 0 ? cause.find(": ") + 2 : 0;
      if (format_ == "ascii") {
        in_.fail(cause.substr(start));
      }
      throw InputError(cause.substr(start));
    }
    if (!in_.at_end()) {
      throw InputError("more follows the tables that the header announces");
    }
    std::for_each(faces_.begin(), faces_.end(), [&](const auto& face) { surface_.add_face(face); });
    return surface_;
  }

 private:
  using Type = double (*)(Scanner&, bool);
  struct Column {
    /// The type of a list's length. It is null for a column of single numbers.
    Type count;
    Type entry;
    std::string_view name;
  };
  struct Table {
    std::string_view name;
    std::size_t rows;
    std::vector<Column> columns;
  };

  Type read_type() {
    static const std::vector<std::tuple<std::string_view, std::string_view, Type>> types{
        {"char", "int8", binary_number<std::int8_t>},    {"uchar", "uint8", binary_number<std::uint8_t>},
        {"short", "int16", binary_number<std::int16_t>}, {"ushort", "uint16", binary_number<std::uint16_t>},
        {"int", "int32", binary_number<std::int32_t>},   {"uint", "uint32", binary_number<std::uint32_t>},
        {"float", "float32", binary_number<float>},      {"double", "float64", binary_number<double>}};
    const std::string_view word = in_.word();
    for (const auto& [old_name, name, type] : types) {
      if (word == old_name || word == name) {
        return type;
      }
    }
    in_.fail("the type " + quote(word) + " is not known");
  }

  void read_header() {
    in_.expect("ply");
    for (std::string_view keyword = in_.word(); keyword != "end_header"; keyword = in_.word()) {
      if (keyword == "format") {
        format_ = in_.word();
      } else if (keyword == "element") {
        tables_.push_back({in_.word(), in_.count("the header"), {}});
      } else if (keyword == "property" && !tables_.empty()) {
        Type count = nullptr;
        if (in_.peek() == "list") {
          in_.word();
          count = read_type();
        }
        tables_.back().columns.push_back({count, read_type(), in_.word()});
      } else if (keyword != "comment" && keyword != "obj_info") {
        in_.fail(quote(keyword) + " has no place here in the header");
      }
      in_.line();
    }
    in_.line();
    if (format_ != "ascii" && format_ != "binary_little_endian" && format_ != "binary_big_endian") {
      in_.fail("the format " + quote(format_) + " is not known");
    }
  }

  double read_number(Type type) {
    if (format_ != "ascii") {
      return type(in_, format_ == "binary_big_endian");
    }
    const std::string_view word = in_.word();
    // Programs write NaN for a normal that they could not compute.
    return lower_case(word).find("nan") != std::string::npos ? NAN : finite_number(word);
  }

  long read_index(Type type) {
    const double value = read_number(type);
    if (!(value >= 0 && value < 1e10) || value != std::floor(value)) {
      throw InputError(text("a list has ", value, " where it needs a whole number from 0 up"));
    }
    return static_cast<long>(value);
  }

  void read_list(const Table& table, const Column& column) {
    const bool has_corners =
        table.name == "face" && (column.name == "vertex_indices" || column.name == "vertex_index");
    std::vector<long> corners;
    for (long left = read_index(column.count); left > 0; --left) {
      if (has_corners) {
        corners.push_back(read_index(column.entry));
      } else {
        read_number(column.entry);
      }
    }
    if (has_corners) {
      faces_.push_back(std::move(corners));
    }
  }

  void read_rows(const Table& table) {
    if (table.name == "tristrips") {
      throw InputError("strips of triangles are not read; save the surface with plain faces");
    }
    if (table.name != "vertex" && table.name != "face" && table.rows > 0) {
      surface_.warnings.push_back("its table " + quote(table.name) + " is left out");
    }
    for (std::size_t row = 0; row < table.rows; ++row) {
      Eigen::Vector3d point = Eigen::Vector3d::Constant(NAN);
      for (const Column& column : table.columns) {
        if (column.count != nullptr) {
          read_list(table, column);
        } else if (const double value = read_number(column.entry);
                   column.name == "x" || column.name == "y" || column.name == "z") {
          point[column.name[0] - 'x'] = value;
        }
      }
      if (format_ == "ascii") {
        in_.end_line();
      }
      if (table.name == "vertex" && !surface_.points.emplace_back(point).allFinite()) {
        throw InputError(text("vertex ", row, " lacks a finite x, y or z"));
      }
    }
  }

  Scanner in_;
  std::string_view format_;
  std::vector<Table> tables_;
  std::vector<std::vector<long>> faces_;
  Surface surface_;
};

}  // namespace

Surface parse_ply(const std::string& bytes) {
  const bool is_binary = bytes.find("format binary") < bytes.find("end_header");
  return PlyParser(is_binary ? bytes : rim::normalize_text(bytes)).parse();
}

}  // namespace steklov
