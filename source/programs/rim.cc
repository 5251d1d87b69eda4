#include "steklov/driver/programs.h"

int main(int argc, char** argv) {
  return steklov::rim_main(argc, argv);
}
