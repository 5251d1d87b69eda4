#pragma once

namespace steklov {

int steklov_main(int argc, const char* const* argv);
int rim_main(int argc, const char* const* argv);

}  // namespace steklov
