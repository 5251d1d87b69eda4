#include "reader/formats/readers.h"

int main() {
  steklov::serve_request(steklov::read_any_format);
}
