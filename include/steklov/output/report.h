#pragma once

// Another name of this header, which released programs use.
#include <steklov/refinement/report.h>
