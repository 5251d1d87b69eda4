#pragma once

#include <steklov/matrix_types.h>

#include <filesystem>
#include <optional>
#include <vector>

// Measurements, as doc/inverse.md describes their files. The readers throw InputError with file and line.
// What they pass over, they tell in a warning.
namespace steklov {

/// The samples of one wavenumber.
struct ScatteringData {
  struct Sample {
    /// A place x + iy. In the far field it is the angle, as a real number.
    Complex source;
    Complex receiver;
    /// The scattered field.
    Complex value;
    /// What was measured without the scatterer, if the fields are raw.
    Complex incident{};
  };

  /// The names of the columns, but for `k`.
  std::vector<std::string> header() const;
  Vector values() const;
  void conjugate();

  bool is_near_field = false;
  std::vector<Sample> samples{};
  double wavenumber = 0;
  /// The wavenumber stands in a column.
  bool names_wavenumber = false;
  /// The fields are in the instrument's units, and are yet to be calibrated.
  bool is_raw = false;
};

/// Returns the data by ascending wavenumber. Without a column `k` all have the given one. Sources and
/// receivers must lie outside the circle of this radius.
std::vector<ScatteringData> read_scattering_data(const std::filesystem::path& file, double wavenumber,
                                                 double radius, std::vector<std::string>& warnings);

struct ObservedEigenvalue {
  Complex value;
  /// One standard deviation of the modulus of the error.
  std::optional<double> uncertainty;
  /// The value's wavenumber. It is empty if that of the parameters holds.
  std::optional<double> wavenumber{};
};

/// Returns one value for each multiplicity, by ascending wavenumber. Either all have an uncertainty, or none.
std::vector<ObservedEigenvalue> read_eigenvalues(const std::filesystem::path& file,
                                                 std::vector<std::string>& warnings);

}  // namespace steklov
