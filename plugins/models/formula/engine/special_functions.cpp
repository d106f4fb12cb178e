// The operations that few formulas use. They are kept out of the machine's loops, which stay small.
#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/lambert_w.hpp>
#include <boost/math/special_functions/polygamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>

#include "engine/operations.hpp"

namespace ravine::formula {
namespace {

namespace math = boost::math;
namespace policies = boost::math::policies;

/// NaN and infinity in place of exceptions, as from the C library, and no long doubles.
using Quiet = policies::policy<
    policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
    policies::overflow_error<policies::ignore_error>, policies::promote_double<false>>;

double bessel(Op op, double order, double x) {
  if (op == Op::besselj) return math::cyl_bessel_j(order, x, Quiet());
  if (op == Op::bessely) return math::cyl_neumann(order, x, Quiet());
  if (op == Op::besseli) return math::cyl_bessel_i(order, x, Quiet());
  return math::cyl_bessel_k(order, x, Quiet());
}

/// Unlike std::lgamma, it writes to no global variable.
double log_gamma(double x) {
  int sign = 0;
  return lgamma_r(x, &sign);
}

double from_boost(Op op, double a, double b) {
  if (!std::isfinite(a) || !std::isfinite(b)) return not_a_number;
  try {
    if (op == Op::lambertw) return math::lambert_w0(a, Quiet());
    if (op == Op::polygamma) return math::polygamma(static_cast<int>(a), b, Quiet());
    return bessel(op, a, b);
  } catch (const std::runtime_error&) {  // A series did not converge.
    return not_a_number;
  }
}

}  // namespace

double compute_special(Op op, double a, double b) {
  // clang-format off
  switch (op) {
    case Op::expm1:  return std::expm1(a);
    case Op::log2:   return std::log2(a);
    case Op::cbrt:   return std::cbrt(a);
    case Op::length: return std::sqrt(a);
    case Op::asinh:  return std::asinh(a);
    case Op::acosh:  return std::acosh(a);
    case Op::atanh:  return std::atanh(a);
    case Op::erfc:   return std::erfc(a);
    case Op::gamma:  return std::tgamma(a);
    case Op::lgamma: return log_gamma(a);
    case Op::hypot:  return if_defined(a, b, std::hypot(a, b));
    case Op::pair:   return 0;
    case Op::call:   return not_a_number;
    default:         return from_boost(op, a, b);
  }
  // clang-format on
}

}  // namespace ravine::formula
