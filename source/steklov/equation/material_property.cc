#include "steklov/equation/property_source.h"

namespace steklov {

MaterialProperty::MaterialProperty(Complex value) : source_(std::make_shared<PropertySource>()) {
  source_->constant = value;
}

MaterialProperty::MaterialProperty(Function function) : source_(std::make_shared<PropertySource>()) {
  source_->function = std::move(function);
}

void MaterialProperty::declare(const Section& section, const std::string& key,
                               const std::string& materials_key, const std::string& documentation) {
  const Complex value = source_->constant;
  source_->formulas.emplace(key, materials_key)
      .declare(section, shortest(value.real()) + (value.imag() == 0 ? "" : "; " + shortest(value.imag())),
               documentation + " A complex number, or a formula in x, y, z and k.",
               "The modulus in single materials, by name or id, as in `core: 5 | coating: 2+x`.");
}

Complex MaterialProperty::operator()(const Site& at) const {
  const PropertySource& from = *source_;
  const Complex value = from.formulas   ? from.formulas->of(at.material)(at.position, at.wavenumber)
                        : from.function ? from.function(at.position, at.material)
                                        : from.constant;
  if (!std::isfinite(std::norm(value))) {
    throw ParameterError(key(at.material),
                         "the value is not finite at " + describe(at.position, at.dimension));
  }
  return value;
}

std::string MaterialProperty::key(unsigned material) const {
  return source_->formulas ? source_->formulas->key_of(material) : "Equation/Model";
}

}  // namespace steklov
