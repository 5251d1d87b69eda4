#include "steklov/output/checkpoint.h"

#include <cstring>
#include <fstream>

#include "steklov/base/text.h"

namespace steklov {
namespace {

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

Checkpoint::Checkpoint(Folder& folder, const std::string& fingerprint)
    : folder_(folder), name_("sweep-" + fingerprint_of(STEKLOV_VERSION + fingerprint) + ".checkpoint") {
  std::ifstream in(folder.path() / name_, std::ios::binary);
  if (folder.path().empty() || !in) {
    return;
  }
  try {
    const Json saved = Json::from_cbor(in);
    Branches saved_branches;
    unpack(saved.at("places"), saved_branches.places);
    unpack(saved.at("traces"), saved_branches.traces);
    std::vector<std::string> saved_inputs = saved.at("inputs");
    if (saved_inputs.size() != saved.at("points").size()) {
      throw std::runtime_error("wrong size");
    }
    points = saved.at("points");
    inputs = std::move(saved_inputs);
    branches = std::move(saved_branches);
  } catch (const std::exception&) {
    warnings.push_back((folder.path() / name_).string() + " is damaged, so the sweep starts again");
  }
}

void Checkpoint::start_anew() {
  points = Json::array();
  inputs.clear();
  branches = {};
}

void Checkpoint::save() const {
  if (folder_.path().empty()) {  // in memory it would end with the run
    return;
  }
  folder_.write_now(name_, [&](std::ostream& out) {
    Json::to_cbor({{"points", points},
                   {"inputs", inputs},
                   {"places", pack(branches.places)},
                   {"traces", pack(branches.traces)}},
                  out);
  });
}

void Checkpoint::remove() const {
  if (!folder_.path().empty()) {
    std::filesystem::remove(folder_.path() / name_);
  }
}

}  // namespace steklov
