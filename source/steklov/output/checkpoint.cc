#include "steklov/output/checkpoint.h"

#include <boost/crc.hpp>
#include <cstring>
#include <fstream>

#include "steklov/base/text.h"

namespace steklov {
namespace {

/// Covers the program's version, the parameters but for the output folder, and every file that they name.
std::string fingerprint(const std::string& parameters) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693> checksum;
  const auto add = [&](const std::string& bytes) { checksum.process_bytes(bytes.data(), bytes.size()); };
  add(STEKLOV_VERSION);
  std::istringstream lines(parameters);
  for (std::string line; std::getline(lines, line);) {
    if (single_spaced(line).rfind("set Directory =", 0) == 0) {
      continue;
    }
    add(line);
    const std::size_t path = line.find("= /");
    std::error_code ignored;
    if (path != std::string::npos && std::filesystem::is_regular_file(line.substr(path + 2), ignored)) {
      add(rim::read_bytes(line.substr(path + 2)));
    }
  }
  return text(std::hex, checksum.checksum());
}

template <typename AnyMatrix>
Json pack(const AnyMatrix& matrix) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(matrix.data());
  return {matrix.rows(), matrix.cols(),
          Json::binary({bytes, bytes + matrix.size() * sizeof(*matrix.data())})};
}

template <typename AnyMatrix>
void unpack(const Json& packed, AnyMatrix& matrix) {
  const auto& bytes = packed.at(2).get_binary();
  const auto rows = packed.at(0).get<std::size_t>();
  const auto columns = packed.at(1).get<std::size_t>();
  if (bytes.size() != rows * columns * sizeof(*matrix.data())) {
    throw std::runtime_error("wrong size");
  }
  matrix.resize(rows, columns);
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<std::uint8_t*>(matrix.data()));
}

}  // namespace

Checkpoint::Checkpoint(Folder& folder, const std::string& parameters)
    : folder_(folder), name_("sweep-" + fingerprint(parameters) + ".checkpoint") {
  std::ifstream in(folder.path() / name_, std::ios::binary);
  if (folder.path().empty() || !in) {
    return;
  }
  try {
    const Json saved = Json::from_cbor(in);
    Branches saved_branches;
    unpack(saved.at("places"), saved_branches.places);
    unpack(saved.at("traces"), saved_branches.traces);
    points = saved.at("points");
    branches = std::move(saved_branches);
  } catch (const std::exception&) {
    warnings.push_back((folder.path() / name_).string() + " is damaged, so the sweep starts again");
  }
}

void Checkpoint::save() const {
  if (folder_.path().empty()) {  // in memory it would end with the run
    return;
  }
  folder_.write_now(name_, [&](std::ostream& out) {
    Json::to_cbor({{"points", points}, {"places", pack(branches.places)}, {"traces", pack(branches.traces)}},
                  out);
  });
}

void Checkpoint::remove() const {
  if (!folder_.path().empty()) {
    std::filesystem::remove(folder_.path() / name_);
  }
}

}  // namespace steklov
