#include "steklov/mesh_files/grid_in.h"

int main() {
  steklov::serve_request(steklov::read_with_grid_in);
}
