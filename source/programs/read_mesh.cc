#include "steklov/mesh/readers/readers.h"

int main() {
  steklov::serve_request(steklov::read_any_format);
}
