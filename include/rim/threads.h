#pragma once

namespace rim {

/// Limits the tasks and BLAS threads of the whole process. 0 lifts the limit.
void limit_threads(unsigned count);

}  // namespace rim
