// eˣ with no branch, table or call, so that a loop over it takes vector instructions. Fits spend
// most of their time here, and the C library's vector version differs from its plain one in the
// last bits. The error is below one unit in the last place.
//
// With k the whole number nearest x / ln 2 and r = x - k ln 2, eˣ = 2ᵏ eʳ, and |r| <= 0.35 is small
// enough for the Taylor series to degree 13.
#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

namespace ravine::formula {

inline double exponential(double x) {
  // Adding this rounds to a whole number, which then stands in the low bits of the sum.
  constexpr double shift = 0x1.8p52;
  const auto two_to_the = [](double k) {
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(k + (shift + 1023)) << 52U);
  };
  // ln 2 in two parts. The first is short, so that its product with k is exact.
  constexpr double ln2_high = 0x1.62e42fp-1;
  constexpr double ln2_low = 0x1.df473de6af279p-26;

  x = x < -750 ? -750 : x;  // Beyond these it is 0 or infinite. NaN passes through.
  x = x > 710 ? 710 : x;
  const double k = (x * std::numbers::log2e + shift) - shift;
  const double high = x - k * ln2_high;
  const double low = k * ln2_low;
  const double r = high - low;

  // (eʳ - 1 - r) / r², grouped so that its parts need not wait for each other.
  const double r2 = r * r;
  const double r4 = r2 * r2;
  const auto four_terms = [r, r2](double first, double n) {
    const double second = first / n;
    const double third = second / (n + 1);
    return (first + second * r) + (third + third / (n + 2) * r) * r2;
  };
  const double tail =
      four_terms(1.0 / 2, 3) + r4 * (four_terms(1.0 / 720, 7) + r4 * four_terms(1.0 / 3628800, 11));
  // 1 + r is rounded, and what that loses is added back with the small terms.
  const double head = 1 + r;
  const double lost = ((1 - head) + high) - low;
  const double power = head + (lost + r2 * tail);

  // 2ᵏ in two factors, since it may be out of range where the result is not.
  const double half = (k / 2 + shift) - shift;
  return power * two_to_the(half) * two_to_the(k - half);
}

}  // namespace ravine::formula
