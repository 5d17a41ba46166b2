#include "engine/forecast/solver/least_squares.h"

#include <unsupported/Eigen/NonLinearOptimization>

namespace ttlscope {
namespace {

/// What Eigen's Levenberg-Marquardt asks of a problem.
struct EigenProblem {
    const Residuals& residuals;
    Eigen::Index count;

    [[nodiscard]] Eigen::Index values() const { return count; }

    int operator()(const Eigen::VectorXd& point, Eigen::VectorXd& gaps) const {
        gaps = Eigen::VectorXd::Map(residuals({point.begin(), point.end()}).data(), count);
        return 0;
    }

    /// The unknowns are all of about the size 1, and may be 0, so each takes the same step.
    int df(const Eigen::VectorXd& point, Eigen::MatrixXd& slopes) const {
        constexpr double kStep = 2e-3;
        Eigen::VectorXd here;
        Eigen::VectorXd there;
        (*this)(point, here);
        for (Eigen::Index i = 0; i < point.size(); ++i) {
            (*this)(point + kStep * Eigen::VectorXd::Unit(point.size(), i), there);
            slopes.col(i) = (there - here) / kStep;
        }
        return 0;
    }
};

} // namespace

std::vector<double> leastSquares(const std::vector<double>& start, const Residuals& residuals) {
    if (start.empty()) {
        return start;
    }
    EigenProblem problem{residuals, std::ssize(residuals(start))};
    Eigen::LevenbergMarquardt solver(problem);
    solver.parameters.maxfev = 30;
    solver.parameters.ftol = solver.parameters.xtol = 1e-3;
    Eigen::VectorXd point = Eigen::VectorXd::Map(start.data(), std::ssize(start));
    solver.minimize(point);
    return {point.begin(), point.end()};
}

} // namespace ttlscope
