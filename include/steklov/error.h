#pragma once

#include <rim/error.h>

#include <string>

namespace steklov {

using rim::InputError;

/// Bad input that goes back to one parameter. The program adds the file and line that set it.
class ParameterError : public InputError {
 public:
  /// `key` is the full path, as in "Medium/Refractive index".
  ParameterError(const std::string& key, const std::string& cause)
      : InputError(key + ": " + cause), key_length_(key.size()) {}

  std::string key() const { return {what(), key_length_}; }

 private:
  std::size_t key_length_;
};

}  // namespace steklov
