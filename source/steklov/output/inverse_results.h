#pragma once

#include "steklov/output/json.h"
#include "steklov/study/detection/detection.h"
#include "steklov/study/recovery/recovery.h"

// What simulation, detection and recovery write. `sign` is −1 for the classical sign, and otherwise 1.
namespace steklov {

void write_data_csv(std::ostream& out, const ScatteringData& data);

Json to_json(const Detected& detected, const ScatteringData& data);
void print_detection(std::ostream& out, const Detected& detected, const ScatteringData& data);

Json to_json(const Recovered& recovered, const RecoveryProblem& problem, double sign);
void print_recovery(std::ostream& out, const Recovered& recovered, const RecoveryProblem& problem);
/// Each observed value beside the model's.
void write_fit_csv(std::ostream& out, const Recovered& recovered, const RecoveryProblem& problem,
                   double sign);

}  // namespace steklov
