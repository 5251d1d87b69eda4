#pragma once

#include <steklov/refinement/plugins.h>

#include "steklov/refinement/estimates/accuracy.h"

namespace steklov {

/// The values of Refinement/Strategy and Refinement/Steps.
enum class Strategy { none, global, adaptive, hp };
enum class Steps { automatic, predicted, marked };
/// The `Stepper` that they come to. `checked` is one solve with an estimate from lower degrees. The steps
/// that are `predicted` depend on the cells, the elements and the singularities.
enum class Stepping { none, global, marked, predicted, checked };

/// How the cycles go, and where they end.
struct Schedule {
  bool is_adaptive() const { return stepping == Stepping::marked || is_predicted(); }
  bool solves_once() const { return stepping == Stepping::none || stepping == Stepping::checked; }
  /// The stepper aims straight at the tolerance, and estimates without a second solve.
  bool is_predicted() const { return stepping == Stepping::predicted; }
  /// In a solid a cell's matrix would grow too large beyond degree 8.
  unsigned greatest_degree(unsigned dimension) const {
    return dimension == 2 ? max_degree : std::min(max_degree, 8U);
  }
  /// By how much a cycle's largest solve raises the degrees.
  unsigned extra_degree() const { return scrutiny == Scrutiny::errors && !is_predicted() ? enrichment : 0; }

  Strategy strategy = Strategy::none;
  Stepping stepping = Stepping::none;
  Scrutiny scrutiny = Scrutiny::none;
  unsigned cycles = 40;
  unsigned max_unknowns = 2000000;
  unsigned max_degree = 12;
};

/// The Refinement section. A plan completes its schedule.
struct Refinement : Schedule {
  void declare(const Section& section);
  /// The eigensolver's precision that the tolerance needs, if the user has given these settings.
  double search_precision(const rim::Settings& given) const;

  Steps steps = Steps::automatic;
  Accuracy accuracy;
  bool wants_estimate = false;
  std::shared_ptr<Estimator> estimator;
  std::shared_ptr<Marker> marker;
  std::shared_ptr<HpChoice> hp_choice;
};

}  // namespace steklov
