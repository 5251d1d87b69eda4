#pragma once

#include <steklov/types.h>

#include <boost/format.hpp>
#include <optional>

// The cells of tables, which are empty where there is no number.
namespace steklov {

inline std::string formatted(const std::optional<double>& value, const char* style) {
  return value ? str(boost::format(style) % *value) : "";
}

inline std::string formatted(const std::optional<Complex>& value) {
  if (!value) {
    return "";
  }
  return str(boost::format("%.10f") % value->real()) +
         (value->imag() != 0 ? str(boost::format("%+.10fi") % value->imag()) : "");
}

}  // namespace steklov
