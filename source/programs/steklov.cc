#include "steklov/driver/programs.h"

int main(int argc, char** argv) {
  return steklov::steklov_main(argc, argv);
}
