#pragma once

#include <steklov/equation/weak_form.h>
#include <steklov/section.h>

#include <memory>

namespace steklov {

struct PropertySource;

/// A complex coefficient of an equation, such as a modulus: a number, a function, or the formulas of a
/// parameter file. Copies share their source.
class MaterialProperty {
 public:
  /// Several threads call it at once.
  using Function = std::function<Complex(const Point& position, unsigned material)>;

  MaterialProperty(Complex value);
  MaterialProperty(double value) : MaterialProperty(Complex(value)) {}
  explicit MaterialProperty(Function function);

  /// Declares `key`, for a formula in x, y, z and k, and `materials_key`, for formulas by material. The
  /// present number is the default.
  void declare(const Section& section, const std::string& key, const std::string& materials_key,
               const std::string& documentation);

  /// Throws ParameterError if the value is not finite.
  Complex operator()(const Site& at) const;
  /// The parameter that an error message should point to.
  std::string key(unsigned material) const;

  /// The number, function or formulas behind the property, for the library's own use.
  PropertySource& source() const { return *source_; }

 private:
  std::shared_ptr<PropertySource> source_;
};

}  // namespace steklov
