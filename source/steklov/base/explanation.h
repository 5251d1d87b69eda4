#pragma once

#include <exception>
#include <string>

namespace steklov {

/// An exception's message on one line. deal.II's come with a location and a stack trace, which are dropped.
std::string explanation(const std::exception& error);

}  // namespace steklov
