#pragma once

#include <steklov/refinement/plugins.h>

#include "steklov/refinement/estimates/accuracy.h"

namespace steklov {

/// The values of Refinement/Strategy.
enum class Strategy { none, global, adaptive, hp };

/// Each names a `Stepper`, but for `none`, which solves once.
enum class Stepping { none, global, marked, predicted, layered, bisected };

/// How the cycles go, and where they end. `make_plan` fills it in.
struct Refinement {
  /// The stepper aims straight at the tolerance, and estimates without a solve of higher degree.
  bool is_predicted() const {
    return stepping == Stepping::predicted || stepping == Stepping::layered || stepping == Stepping::bisected;
  }
  /// Whether each cycle has an indicator for each cell.
  bool has_indicators() const { return scrutiny == Scrutiny::errors || stepping == Stepping::marked; }
  /// In a solid a cell's matrix would grow too large beyond degree 8.
  unsigned greatest_degree(unsigned dimension) const {
    return dimension == 2 ? max_degree : std::min(max_degree, 8U);
  }
  /// By how much a cycle's largest solve raises the degrees.
  unsigned extra_degree() const { return scrutiny == Scrutiny::errors && !is_predicted() ? enrichment : 0; }
  /// The eigensolver's precision that the tolerance needs, if the user has given these settings.
  double search_precision(const rim::Settings& given) const;

  Strategy strategy = Strategy::none;
  Stepping stepping = Stepping::none;
  Scrutiny scrutiny = Scrutiny::none;
  unsigned cycles = 1;
  unsigned max_unknowns = 0;
  unsigned max_degree = 0;
  Accuracy accuracy;
  std::shared_ptr<Estimator> estimator;
  std::shared_ptr<Marker> marker;
  std::shared_ptr<HpChoice> hp_choice;
};

}  // namespace steklov
