#pragma once

#include <steklov/refinement/plugins.h>

#include "steklov/refinement/estimates/accuracy.h"

namespace steklov {

enum class Strategy { none, global, adaptive, hp };
enum class Steps { automatic, predicted, marked };

/// The Refinement section.
struct Refinement {
  void declare(const Section& section);

  bool is_adaptive() const { return strategy == Strategy::adaptive || strategy == Strategy::hp; }
  bool is_predicted() const { return strategy == Strategy::hp && steps == Steps::predicted; }
  Scrutiny scrutiny() const;
  /// The eigensolver's precision that the tolerance needs, if the user has given these settings.
  double search_precision(const rim::Settings& given) const;
  /// By how much a cycle's largest solve raises the degrees.
  unsigned extra_degree() const { return scrutiny() == Scrutiny::errors && !is_predicted() ? enrichment : 0; }
  /// The changes for the next cycle. None if no cell can be refined any further.
  std::vector<Change> plan(const Mesh& mesh, const Assessment& assessment,
                           const std::vector<double>& indicators) const;

  Strategy strategy = Strategy::none;
  Steps steps = Steps::automatic;
  unsigned cycles = 40;
  Accuracy accuracy;
  bool wants_estimate = false;
  unsigned max_unknowns = 2000000;
  unsigned max_degree = 12;
  std::shared_ptr<Estimator> estimator;
  std::shared_ptr<Marker> marker;
  std::shared_ptr<HpChoice> hp_choice;
};

}  // namespace steklov
