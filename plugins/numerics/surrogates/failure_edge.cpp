#include "numerics/surrogates/failure_edge.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/linalg/quadratic_program.hpp"

namespace ravine {

double squared_distance(View a, View b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

FailureEdge::FailureEdge(std::vector<Vector> usable, std::vector<Vector> failed, View centre)
    : usable_(std::move(usable)), failed_(std::move(failed)) {
  const auto from_centre = [&](const Vector& site) { return squared_distance(site, centre); };
  std::ranges::stable_sort(usable_, {}, from_centre);
  std::ranges::stable_sort(failed_, {}, from_centre);
  // One or two failures may be chance. A curved edge is flat among fewer sites.
  constexpr std::size_t fewest_failures = 3;
  if (failed_.size() < fewest_failures) return;
  for (std::size_t most = 12 * (centre.size() + 1); !plane_ && most > centre.size(); most /= 2)
    plane_ = separating_plane(centre, most);
}

/// The plane with the widest margin, between the `most` nearest sites of each kind.
std::optional<FailureEdge::Plane> FailureEdge::separating_plane(View centre,
                                                                std::size_t most) const {
  const std::size_t n = centre.size();
  const std::size_t usable = std::min(most, usable_.size());
  const std::size_t failed = std::min(most, failed_.size());
  const double unit = std::sqrt(squared_distance(failed_[failed - 1], centre));
  QuadraticProgram program{identity(n + 1), Vector(n + 1), Matrix(usable + failed, n + 1),
                           Vector(usable + failed, 1)};
  for (std::size_t k = 0; k < usable + failed; ++k) {
    const Vector& site = k < usable ? usable_[k] : failed_[k - usable];
    const double side = k < usable ? 1 : -1;
    for (std::size_t i = 0; i < n; ++i) program.normals(k, i) = side * (site[i] - centre[i]) / unit;
    program.normals(k, n) = side;
  }
  const std::optional<QuadraticSolution> solution = unit > 0 ? solve(program) : std::nullopt;
  if (!solution) return std::nullopt;
  const View normal = View(solution->x).first(n);
  const double length = norm(normal);
  if (!(length > 0)) return std::nullopt;
  Plane plane{to_vector(normal) / length, solution->x[n] * unit / length};
  plane.offset -= dot(plane.normal, centre);
  return plane;
}

double FailureEdge::row(View site, std::span<double> gradient) const {
  if (plane_) {
    if (!gradient.empty()) std::ranges::copy(plane_->normal, gradient.begin());
    return dot(plane_->normal, site) + plane_->offset;
  }
  const auto from_site = [&](const Vector& other) { return squared_distance(other, site); };
  const Vector& usable = *std::ranges::min_element(usable_, {}, from_site);
  const Vector& failed = *std::ranges::min_element(failed_, {}, from_site);
  for (std::size_t i = 0; i < gradient.size(); ++i) gradient[i] = 2 * (failed[i] - usable[i]);
  return from_site(usable) - from_site(failed);
}

}  // namespace ravine
