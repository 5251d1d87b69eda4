#include "steklov/output/vtk_xml.h"

#include <tbb/parallel_pipeline.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <ostream>
#include <utility>

namespace steklov {
namespace {

/// Boost's encoder, which deal.II uses, takes ten times as long.
std::string to_base64(const unsigned char* bytes, std::size_t count) {
  constexpr const char* digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string encoded((count + 2) / 3 * 4, '=');
  const auto put = [](const unsigned char* three, std::size_t symbols, char* target) {
    const unsigned bits = three[0] << 16U | three[1] << 8U | three[2];
    const std::array<char, 4> four{digits[bits >> 18U], digits[bits >> 12U & 63U], digits[bits >> 6U & 63U],
                                   digits[bits & 63U]};
    std::memcpy(target, four.data(), symbols);
  };
  char* target = encoded.data();
  for (; count >= 3; count -= 3, bytes += 3, target += 4) {
    put(bytes, 4, target);
  }
  if (count > 0) {
    put(std::array<unsigned char, 3>{bytes[0], count > 1 ? bytes[1] : std::uint8_t{0}}.data(), count + 1,
        target);
  }
  return encoded;
}

/// Writes the length in bytes, and then the bytes.
template <typename Number>
void write_array(std::ostream& out, const std::string& attributes, const std::vector<Number>& numbers) {
  const auto* bytes = reinterpret_cast<const unsigned char*>(numbers.data());
  const std::uint64_t size = numbers.size() * sizeof(Number);
  // With the first byte the header fills whole groups of three.
  std::array<unsigned char, 9> head{};
  std::memcpy(head.data(), &size, sizeof(size));
  std::size_t done = std::min<std::size_t>(size, 1);
  std::copy_n(bytes, done, &head.back());
  out << "<DataArray " << attributes << R"( format="binary">)" << to_base64(head.data(), sizeof(size) + done);
  constexpr std::size_t chunk = 3 << 16;  // it stays in the cache
  constexpr std::size_t chunks_at_once = 8;
  tbb::parallel_pipeline(
      chunks_at_once,
      tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order,
                                          [&](tbb::flow_control& flow) {
                                            if (done >= size) {
                                              flow.stop();
                                            }
                                            return std::exchange(done, done + chunk);
                                          }) &
          tbb::make_filter<std::size_t, std::string>(
              tbb::filter_mode::parallel,
              [&](std::size_t first) { return to_base64(bytes + first, std::min(chunk, size - first)); }) &
          tbb::make_filter<std::string, void>(tbb::filter_mode::serial_in_order,
                                              [&](const std::string& encoded) { out << encoded; }));
  out << "</DataArray>\n";
}

template <typename Number>
std::string attributes_of(const VtkArrayOf<Number>& array) {
  return (std::is_integral_v<Number> ? R"(type="Int32" Name=")" : R"(type="Float32" Name=")") + array.name +
         (array.components > 1 ? R"(" NumberOfComponents=")" + std::to_string(array.components) : "") + '"';
}

/// Versions from 2.1 on order a hexahedron's edges otherwise.
void begin_file(std::ostream& out, const char* type) {
  out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"" << type
      << R"(" version="1.0" byte_order="LittleEndian" header_type="UInt64">)"
      << "\n<" << type << ">\n";
}

}  // namespace

std::vector<unsigned> vtk_node_order(unsigned dimension, unsigned degree) {
  // Vertices, edges, faces and the interior. In each direction a part lies at the start, at the end, or
  // between them.
  const std::string parts =
      dimension == 2 ? "000 100 110 010 -00 1-0 -10 0-0 --0"
                     : "000 100 110 010 001 101 111 011 -00 1-0 -10 0-0 -01 1-1 -11 0-1 00- 10- 01- 11- "
                       "0-- 1-- -0- -1- --0 --1 ---";
  std::vector<unsigned> order;
  for (std::size_t part = 0; part < parts.size(); part += 4) {
    const auto first = [&](unsigned d) {
      return parts[part + d] == '0' ? 0 : parts[part + d] == '1' ? degree : 1;
    };
    const auto last = [&](unsigned d) { return parts[part + d] == '-' ? degree - 1 : first(d); };
    for (unsigned k = first(2); k <= last(2); ++k) {
      for (unsigned j = first(1); j <= last(1); ++j) {
        for (unsigned i = first(0); i <= last(0); ++i) {
          order.push_back(i + (degree + 1) * (j + (degree + 1) * k));
        }
      }
    }
  }
  return order;
}

void write_vtk_grid(std::ostream& out, const VtkGrid& grid) {
  begin_file(out, "UnstructuredGrid");
  out << "<Piece NumberOfPoints=\"" << grid.points.values.size() / 3 << "\" NumberOfCells=\""
      << grid.types.size() << "\">\n<Points>\n";
  write_array(out, attributes_of(grid.points), grid.points.values);
  out << "</Points>\n<Cells>\n";
  write_array(out, R"(type="Int32" Name="connectivity")", grid.connectivity);
  write_array(out, R"(type="Int32" Name="offsets")", grid.offsets);
  write_array(out, R"(type="UInt8" Name="types")", grid.types);
  out << "</Cells>\n<PointData>\n";
  for (const VtkArray& array : grid.point_data) {
    write_array(out, attributes_of(array), array.values);
  }
  out << "</PointData>\n";
  if (!grid.cell_data.empty()) {
    out << "<CellData>\n";
    for (const auto& array : grid.cell_data) {
      write_array(out, attributes_of(array), array.values);
    }
    out << "</CellData>\n";
  }
  out << "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

void write_vtk_index(std::ostream& out, const VtkGrid& grid, const std::vector<std::string>& pieces) {
  begin_file(out, "PUnstructuredGrid");
  out << "<PPoints>\n<PDataArray " << attributes_of(grid.points) << "/>\n</PPoints>\n<PPointData>\n";
  for (const VtkArray& array : grid.point_data) {
    out << "<PDataArray " << attributes_of(array) << "/>\n";
  }
  out << "</PPointData>\n<PCellData>\n";
  for (const auto& array : grid.cell_data) {
    out << "<PDataArray " << attributes_of(array) << "/>\n";
  }
  out << "</PCellData>\n";
  for (const std::string& piece : pieces) {
    out << "<Piece Source=\"" << piece << "\"/>\n";
  }
  out << "</PUnstructuredGrid>\n</VTKFile>\n";
}

}  // namespace steklov
