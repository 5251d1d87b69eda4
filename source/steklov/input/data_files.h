#pragma once

#include <steklov/types.h>

#include <filesystem>
#include <optional>
#include <vector>

// Measurements, as doc/inverse.md describes their files. The readers throw InputError with file and line.
// What they pass over, they tell in a warning.
namespace steklov {

struct ScatteringData {
  struct Sample {
    /// A place x + iy. In the far field it is the angle, as a real number.
    Complex source;
    Complex receiver;
    Complex value;
  };

  /// The names of the columns.
  std::vector<std::string> header() const;

  bool is_near_field = false;
  std::vector<Sample> samples;
};

/// Sources and receivers must lie outside the circle of this radius.
ScatteringData read_scattering_data(const std::filesystem::path& file, double radius,
                                    std::vector<std::string>& warnings);

struct ObservedEigenvalue {
  Complex value;
  /// One standard deviation of the modulus of the error.
  std::optional<double> uncertainty;
};

/// One for each multiplicity. Either all have an uncertainty, or none.
std::vector<ObservedEigenvalue> read_eigenvalues(const std::filesystem::path& file,
                                                 std::vector<std::string>& warnings);

}  // namespace steklov
