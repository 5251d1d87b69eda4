#pragma once

#include <rim/pencil.h>
#include <rim/result.h>
#include <rim/settings.h>

#include <atomic>
#include <random>

namespace rim {

/// A pencil with its settings, as all stages of one search share it: sizes, random vectors and the tally.
class Problem {
 public:
  /// Throws InputError if the pencil's products have the wrong size or are not finite.
  Problem(const Pencil& pencil, const Settings& settings);

  const Pencil& pencil() const { return pencil_; }
  const Settings& settings() const { return settings_; }
  const Traits& traits() const { return traits_; }
  Index size() const { return pencil_.size(); }

  /// Up to this size even a dense factorization is quicker than the Schur form of a long basis.
  bool has_cheap_shifts() const { return size() <= 1000; }
  /// A large pencil that asks for wide blocks: its factors are what the search costs.
  bool has_large_factors() const { return !has_cheap_shifts() && traits_.block_size >= 4; }

  double norm_b() const { return norm_b_; }
  /// ‖A‖ + |z|‖B‖
  double norm_at(Complex z) const { return norm_a_ + std::abs(z) * norm_b_; }
  /// ‖A‖/‖B‖ + |z|: rounding moves a well-conditioned eigenvalue near z by epsilon times this.
  double scale_at(Complex z) const;

  /// Vectors with standard complex normal entries.
  Matrix random_vectors(Index count);
  Complex random_direction();

  /// Factorizes A − shift·B. Tasks may call it at once if the pencil is thread-safe.
  std::unique_ptr<Factorization> factorize(Complex shift);
  Matrix solve(const Factorization& factorization, Matrix columns);
  /// Calls body(0) … body(count − 1), in tasks if the pencil allows it.
  void for_each_shift(std::size_t count, const std::function<void(std::size_t)>& body) const;

  /// Whether `solution` = (A − σB)⁻¹g, for random g, shows A − σB singular to working precision.
  bool looks_singular(Complex shift, const Matrix& solution) const;
  /// Throws InputError if A − zB is singular for every z. Costs factorizations, so call it on suspicion.
  void require_regular();

  void note_box(const Region& box, double indicator);
  void note_found_by_probe(std::size_t count) { found_by_probe_ += count; }
  void report(const std::string& text) const;
  void write_tally(Result& result) const;

 private:
  double estimate_norm(Matrix (Pencil::*multiply)(const Matrix&) const);

  const Pencil& pencil_;
  const Settings& settings_;
  Traits traits_;
  std::mt19937_64 random_;
  double norm_a_;
  double norm_b_;
  bool known_regular_ = false;
  std::atomic<std::size_t> factorizations_ = 0;
  std::atomic<std::size_t> solves_ = 0;
  std::size_t box_count_ = 0;
  std::size_t found_by_probe_ = 0;
  std::vector<ExploredBox> boxes_;
};

}  // namespace rim
