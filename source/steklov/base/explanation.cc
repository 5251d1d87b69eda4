#include "steklov/base/explanation.h"

#include "steklov/base/text.h"

namespace steklov {

std::string explanation(const std::exception& error) {
  std::string message = error.what();
  const std::string marker = "Additional information:";
  const std::size_t start = message.find(marker);
  if (start == std::string::npos) {
    return message;
  }
  message = message.substr(start + marker.size());
  return single_spaced(message.substr(0, std::min(message.find("Stacktrace"), message.find("\n-----"))));
}

}  // namespace steklov
