#include "steklov/study/recovery/alignment.h"

#include <boost/math/tools/minima.hpp>

#include "rim/support/linear_algebra.h"

namespace steklov {
namespace {

Matrix mirrored(const Matrix& tau) {
  return Matrix::NullaryExpr(tau.rows(), tau.cols(), [&](Index m, Index n) {
    return ((m + n) % 2 == 0 ? 1.0 : -1.0) * tau(tau.rows() - 1 - m, tau.cols() - 1 - n);
  });
}

/// e^(idα), for d = −`highest` … `highest`.
Vector phases(Index highest, double turn) {
  return Vector::NullaryExpr(
      2 * highest + 1, [&](Index i) { return std::polar(1.0, static_cast<double>(i - highest) * turn); });
}

/// Calls `use` for the samples from `first` on, a batch at a time. Their values after a turn are `parts`
/// times its phases.
void for_each_batch(const TMatrix& model, bool is_mirrored, const ScatteringData& data,
                    const std::function<void(Index first, const Matrix& parts)>& use) {
  const Matrix tau = is_mirrored ? mirrored(model.tau) : model.tau;
  constexpr std::size_t batch = 2000;  // so many take some megabytes
  for (std::size_t first = 0; first < data.samples.size(); first += batch) {
    std::vector<Complex> sources;
    std::vector<Complex> receivers;
    for (std::size_t i = first; i < std::min(first + batch, data.samples.size()); ++i) {
      sources.push_back(data.samples[i].source);
      receivers.push_back(data.samples[i].receiver);
    }
    const Matrix incident = incident_waves(sources, data.is_near_field, data.wavenumber, model.scales);
    const Matrix outgoing = outgoing_waves(receivers, data.is_near_field, data.wavenumber, model.scales);
    Matrix parts = Matrix::Zero(incident.rows(), 2 * tau.rows() - 1);
    for (Index n = 0; n < tau.cols(); ++n) {
      for (Index m = 0; m < tau.rows(); ++m) {
        parts.col(tau.rows() - 1 + n - m) += tau(m, n) * outgoing.col(m).cwiseProduct(incident.col(n));
      }
    }
    use(static_cast<Index>(first), parts);
  }
}

/// The squared norm of the residual, as a function of the turn: Re Σ cₗ e^(ilα).
class Unexplained {
 public:
  Unexplained(const std::vector<TMatrix>& model, bool is_mirrored, const std::vector<ScatteringData>& data) {
    for (const TMatrix& own : model) {
      highest_ = std::max(highest_, 2 * own.tau.rows());
    }
    coefficients_ = Vector::Unit(2 * highest_ + 1, highest_);
    for (std::size_t i = 0; i < data.size(); ++i) {
      const Vector values = data[i].values();
      const double weight = 1 / (values.squaredNorm() * static_cast<double>(data.size()));
      for_each_batch(model[i], is_mirrored, data[i], [&](Index first, const Matrix& parts) {
        const Matrix gram = rim::product(parts, parts, rim::Form::adjoint);
        for (Index d = 0; d < parts.cols(); ++d) {
          coefficients_.segment(highest_ - d, parts.cols()) += weight * gram.row(d).transpose();
          coefficients_[highest_ + d - parts.cols() / 2] -=
              2 * weight * values.segment(first, parts.rows()).dot(parts.col(d));
        }
      });
    }
  }

  double operator()(double turn) const {
    return coefficients_.cwiseProduct(phases(highest_, turn)).sum().real();
  }

 private:
  Index highest_ = 0;
  Vector coefficients_;
};

struct Position {
  double turn;
  bool is_mirrored;
  double unexplained;
};

}  // namespace

Alignment align(const std::vector<TMatrix>& model, double error, const std::vector<ScatteringData>& data) {
  std::vector<Position> minima;
  double most = 0;
  for (const bool is_mirrored : {false, true}) {
    const Unexplained unexplained(model, is_mirrored, data);
    minima.push_back({0, is_mirrored, unexplained(0)});
    constexpr int steps = 720;  // four to the shortest period, for the orders up to 45
    constexpr double step = 2 * M_PI / steps;
    const Eigen::ArrayXd values =
        Eigen::ArrayXd::LinSpaced(steps + 2, -M_PI - step, M_PI).unaryExpr(std::cref(unexplained));
    most = std::max(most, values.maxCoeff());
    for (int i = 1; i <= steps; ++i) {
      if (values[i] < values[i - 1] && values[i] <= values[i + 1]) {
        const double near = (i - 1) * step - M_PI;
        constexpr int bits = 24;
        const auto [turn, value] =
            boost::math::tools::brent_find_minima(std::cref(unexplained), near - step, near + step, bits);
        minima.push_back({turn, is_mirrored, value});
      }
    }
  }
  const double least =
      std::max(0.0, std::min_element(minima.begin(), minima.end(), [](const Position& a, const Position& b) {
                      return a.unexplained < b.unexplained;
                    })->unexplained);
  const double alike = std::pow(std::sqrt(least) + error, 2);
  const auto rank = [&](const Position& p) {
    return std::tuple(p.unexplained > alike, p.is_mirrored, std::abs(p.turn));
  };
  const Position best = *std::min_element(
      minima.begin(), minima.end(), [&](const Position& a, const Position& b) { return rank(a) < rank(b); });

  constexpr double clearly = 1.5;  // the worst turn must leave more than errors of the data could
  Alignment result{
      most > clearly * alike ? std::optional(best.turn) : std::nullopt, best.is_mirrored, data, {}};
  for (std::size_t i = 0; i < data.size(); ++i) {
    ScatteringData& simulated = result.simulated[i];
    for_each_batch(model[i], best.is_mirrored, data[i], [&](Index first, const Matrix& parts) {
      const Vector values = parts * phases(parts.cols() / 2, best.turn);
      for (Index j = 0; j < values.size(); ++j) {
        simulated.samples[first + j].value = values[j];
      }
    });
    const Vector measured = data[i].values();
    result.residual.conservativeResize(result.residual.size() + measured.size());
    result.residual.tail(measured.size()) =
        (simulated.values() - measured) / (measured.norm() * std::sqrt(data.size()));
  }
  return result;
}

}  // namespace steklov
