#include "steklov/study/recovery/descent.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_multifit_nlinear.h>

#include <memory>

namespace steklov {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// With each failure the damping doubles its growth, so after these the step is a million times shorter.
constexpr int most_failures = 6;

/// The range s within which an unknown without bounds is linear, as a share of its scale.
constexpr double linear_range = 0.25;

/// GSL would abort the process at an error, of which its return values tell as well.
class QuietGsl {
 public:
  QuietGsl() : before_(gsl_set_error_handler_off()) {}
  ~QuietGsl() { gsl_set_error_handler(before_); }
  QuietGsl(const QuietGsl&) = delete;
  QuietGsl& operator=(const QuietGsl&) = delete;

 private:
  gsl_error_handler_t* before_;
};

/// The objective in the free variables, with the best trial so far.
class FreeProblem {
 public:
  FreeProblem(const Objective& objective, const std::vector<Unknown>& unknowns)
      : objective_(objective), unknowns_(unknowns) {}

  Eigen::VectorXd to_free(const Eigen::VectorXd& constants) const {
    Eigen::VectorXd u(constants.size());
    for (Index i = 0; i < u.size(); ++i) {
      const Unknown& unknown = unknowns_[i];
      constexpr double farthest = 1 - 1e-8;  // on a bound itself the slope is 0, and the unknown would stay
      u[i] = unknown.bounds
                 ? std::asin(std::clamp(2 * (constants[i] - unknown.bounds->first) / unknown.scale - 1,
                                        -farthest, farthest))
                 : std::asinh(constants[i] / (linear_range * unknown.scale));
    }
    return u;
  }

  /// False if the trial is not valid, or lies too far out to be worth a solve.
  bool try_point(const Eigen::VectorXd& u) {
    if (last_ && u == last_u_) {
      return true;
    }
    last_u_ = u;
    last_.reset();
    Eigen::VectorXd constants(u.size());
    for (Index i = 0; i < u.size(); ++i) {
      const Unknown& unknown = unknowns_[i];
      constants[i] = unknown.bounds ? unknown.bounds->first + unknown.scale * (1 + std::sin(u[i])) / 2
                                    : linear_range * unknown.scale * std::sinh(u[i]);
      // Beyond this the sine turns back, or an unknown grows more than fourfold.
      if (best && !(std::abs(u[i] - best_u_[i]) <= 1.5)) {
        return false;
      }
    }
    last_ = objective_(constants);
    ++failures_in_a_row;
    if (last_ && (!best || last_->cost() < best->cost())) {
      best = last_;
      best_u_ = u;
      failures_in_a_row = 0;
    }
    return last_.has_value();
  }

  /// The Jacobian of the best trial, by the free variables. Directions without effect are taken out, or a
  /// step would run along them.
  RealMatrix jacobian() const {
    RealMatrix scaled = best->misfit.jacobian;
    Eigen::VectorXd slopes(scaled.cols());
    for (Index i = 0; i < scaled.cols(); ++i) {
      scaled.col(i) *= unknowns_[i].scale;
      slopes[i] = unknowns_[i].bounds ? std::cos(best_u_[i]) / 2 : linear_range * std::cosh(best_u_[i]);
    }
    const double strongest = scaled.colwise().norm().maxCoeff();
    for (Index i = 0; i < scaled.cols(); ++i) {
      scaled.col(i) *= scaled.col(i).norm() > negligible_effect * strongest ? slopes[i] : 0;
    }
    return scaled;
  }

  /// What a Gauss-Newton step would take off the cost, without the unknowns that press against a bound.
  double promised_gain() const {
    RealMatrix free = jacobian();
    for (Index i = 0; i < free.cols(); ++i) {
      const double inwards = -std::sin(best_u_[i]);
      constexpr double on_bound = 1 - 1e-6;
      if (unknowns_[i].bounds && std::abs(inwards) > on_bound &&
          inwards * best->misfit.jacobian.col(i).dot(best->misfit.residuals) > 0) {
        free.col(i).setZero();
      }
    }
    const SingularValues svd(free);
    const Index rank = (svd.values.array() > negligible_effect * svd.values[0]).count();
    return svd.left.leftCols(rank).transpose().lazyProduct(best->misfit.residuals).squaredNorm();
  }

  static int residuals_for_gsl(const gsl_vector* u, void* self, gsl_vector* residuals) {
    auto& problem = *static_cast<FreeProblem*>(self);
    try {
      if (problem.failures_in_a_row >= most_failures) {
        return GSL_ENOPROG;
      }
      const bool is_valid = problem.try_point(Eigen::VectorXd::Map(u->data, static_cast<Index>(u->size)));
      // Twice the best residuals make GSL take the step back.
      const Eigen::VectorXd values =
          is_valid ? problem.last_->misfit.residuals : (2 * problem.best->misfit.residuals).eval();
      gsl_vector_set_zero(residuals);
      Eigen::VectorXd::Map(residuals->data, values.size()) = values;
      return GSL_SUCCESS;
    } catch (...) {  // nothing may be thrown through C
      problem.thrown = std::current_exception();
      return GSL_EFAILED;
    }
  }

  /// GSL asks for it only after a gain, so at the best trial.
  static int jacobian_for_gsl(const gsl_vector* /*u*/, void* self, gsl_matrix* jacobian) {
    const RealMatrix values = static_cast<FreeProblem*>(self)->jacobian();
    gsl_matrix_set_zero(jacobian);
    RowMajor::Map(jacobian->data, values.rows(), values.cols()) = values;
    return GSL_SUCCESS;
  }

  std::optional<Trial> best;
  int failures_in_a_row = 0;
  std::exception_ptr thrown;

 private:
  const Objective& objective_;
  const std::vector<Unknown>& unknowns_;
  Eigen::VectorXd best_u_;
  Eigen::VectorXd last_u_;
  std::optional<Trial> last_;
};

}  // namespace

SingularValues::SingularValues(const RealMatrix& matrix) : values(matrix.cols()) {
  const QuietGsl quiet;
  RowMajor u = RowMajor::Zero(std::max(matrix.rows(), matrix.cols()), matrix.cols());
  u.topRows(matrix.rows()) = matrix;
  RowMajor v(matrix.cols(), matrix.cols());
  Eigen::VectorXd work(matrix.cols());
  gsl_matrix_view u_view = gsl_matrix_view_array(u.data(), u.rows(), u.cols());
  gsl_matrix_view v_view = gsl_matrix_view_array(v.data(), v.rows(), v.cols());
  gsl_vector_view values_view = gsl_vector_view_array(values.data(), values.size());
  gsl_vector_view work_view = gsl_vector_view_array(work.data(), work.size());
  if (gsl_linalg_SV_decomp(&u_view.matrix, &v_view.matrix, &values_view.vector, &work_view.vector) !=
      GSL_SUCCESS) {
    throw std::runtime_error("the singular values of the fit's Jacobian did not converge");
  }
  left = u.topRows(matrix.rows());
  right = v;
}

std::optional<Trial> descend(const Objective& objective, const std::vector<Unknown>& unknowns,
                             const Eigen::VectorXd& start, double resolution, double cost_to_beat,
                             const std::function<bool(const Trial&)>& is_known) {
  FreeProblem problem(objective, unknowns);
  Eigen::VectorXd u = problem.to_free(start);
  if (!problem.try_point(u)) {
    return std::nullopt;
  }
  const QuietGsl quiet;
  const std::size_t rows = std::max<std::size_t>(problem.best->misfit.residuals.size(), unknowns.size());
  gsl_multifit_nlinear_fdf functions{};
  functions.f = FreeProblem::residuals_for_gsl;
  functions.df = FreeProblem::jacobian_for_gsl;
  functions.n = rows;
  functions.p = unknowns.size();
  functions.params = &problem;
  const gsl_multifit_nlinear_parameters parameters = gsl_multifit_nlinear_default_parameters();
  const std::unique_ptr<gsl_multifit_nlinear_workspace, decltype(&gsl_multifit_nlinear_free)> workspace(
      gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &parameters, rows, unknowns.size()),
      gsl_multifit_nlinear_free);
  const gsl_vector_view view = gsl_vector_view_array(u.data(), u.size());
  int status = gsl_multifit_nlinear_init(&view.vector, &functions, workspace.get());
  // A gain of this share moves the unknowns by a few hundredths of their standard errors.
  constexpr double small_share = 1e-4;
  // The model's true error is usually a thousandth of its tolerance, so the steps go on while they gain.
  constexpr double deeper = 1e-3;
  const auto promises_less = [&](double share, double norm) {
    return problem.promised_gain() <= share * problem.best->cost() + norm * norm;
  };
  constexpr int most_steps = 60;
  std::vector<double> costs;
  for (int step = 0; step < most_steps && status == GSL_SUCCESS &&
                     !promises_less(small_share, deeper * resolution) && !is_known(*problem.best);
       ++step) {
    costs.push_back(problem.best->cost());
    // In so many steps a descent that has found its valley halves its cost many times.
    constexpr int patience = 4;
    if (step >= patience && costs[step] > std::max(cost_to_beat, costs[step - patience] / 2)) {
      break;
    }
    // Within the model's error a failure says nothing about the step's length.
    problem.failures_in_a_row = promises_less(small_share, resolution) ? most_failures - 1 : 0;
    status = gsl_multifit_nlinear_iterate(workspace.get());
  }
  if (problem.thrown) {
    std::rethrow_exception(problem.thrown);
  }
  // Where two eigenvalues cross, the cost has a kink, and no step gains what the slopes promise.
  problem.best->is_stationary =
      promises_less(small_share, resolution) || (status != GSL_SUCCESS && promises_less(0.5, resolution));
  return problem.best;
}

}  // namespace steklov
