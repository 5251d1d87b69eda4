#pragma once

#include "steklov/output/json.h"
#include "steklov/study/recovery/data_check.h"

// What simulation, detection and recovery write. `sign` is −1 for the classical sign, and otherwise 1.
namespace steklov {

/// The data's wavenumber, or nothing unless the data name it.
std::optional<double> named_wavenumber(const ScatteringData& data);
/// The words that begin a message about one of several wavenumbers.
std::string at_wavenumber(std::optional<double> wavenumber);

void write_data_csv(std::ostream& out, const std::vector<ScatteringData>& data);

Json to_json(const std::vector<Detected>& detected, double sign);
/// The report is that of `detected`, with the sign of the parameters.
void print_detection(std::ostream& out, const Detected& detected, const Report& report);

Json to_json(const Recovered& recovered, const RecoveryProblem& problem,
             const std::optional<DataVerdict>& verdict, double sign);
void print_recovery(std::ostream& out, const Recovered& recovered, const RecoveryProblem& problem,
                    const std::optional<DataVerdict>& verdict);
/// Each observed value beside the model's.
void write_fit_csv(std::ostream& out, const Recovered& recovered, const RecoveryProblem& problem,
                   double sign);

}  // namespace steklov
