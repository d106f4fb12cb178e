// What a model claims in structure.h must be true, because stages build proofs on it.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "contract/specimen.hpp"

namespace ravine::host::contract {
namespace {

/// A value may be off by this many times the model's precision, in proportion to its terms.
constexpr double claim_roundings = 1e4;

bool is_movable(const Specimen& specimen, const Structure& structure, std::size_t i) {
  const Variable& v = specimen.variable(i);
  return (!v.integer && v.values.empty()) || structure.is_relaxable(i);
}

/// Each function that has a pattern, as its row among an Answer's values and its variables.
std::vector<std::pair<std::size_t, std::span<const std::size_t>>> patterned_rows(
    const Specimen& specimen, const Structure& s) {
  std::vector<std::pair<std::size_t, std::span<const std::size_t>>> rows;
  const auto add = [&](const Pattern& pattern, std::size_t first) {
    for (std::size_t j = 0; j < pattern.rows(); ++j) rows.emplace_back(first + j, pattern.row(j));
  };
  add(s.gradient, 0);
  add(s.constraint_jacobian, 1);
  add(s.residual_jacobian, 1 + specimen.model().constraint_count);
  return rows;
}

/// The cases for derivatives hold each packed entry, and each that is left out, against
/// differences. This one serves a model that gives a pattern alone, and integers too.
void keeps_to_its_patterns(const Subject& subject) {
  const Specimen specimen(subject);
  const Structure structure = structure_of(specimen.model());
  const auto rows = patterned_rows(specimen, structure);
  if (rows.empty()) throw Declined("it declares none");
  if (specimen.is(RAVINE_NOISY)) throw Declined("it is noisy");
  const std::vector<Vector> points = specimen.points();
  for (std::size_t p = 1; p < points.size(); ++p) {
    const Answer before = specimen.ask({points[p - 1]}, 0)[0];
    for (std::size_t i = 0; !before.failed && i < points[p].size(); ++i) {
      Vector moved = points[p - 1];
      moved[i] = points[p][i];
      const Answer after = specimen.ask({moved}, 0)[0];
      for (const auto& [row, used] : rows) {
        if (after.failed || std::ranges::binary_search(used, i)) continue;
        const double noise =
            specimen.model().precision * claim_roundings * std::abs(before.values[row]);
        if (std::abs(after.values[row] - before.values[row]) <= noise) continue;
        throw Breach(fmt::format("{} changes with `{}`, which its pattern leaves out",
                                 specimen.value_name(row), specimen.variable(i).name));
      }
    }
  }
}

std::vector<Form> forms_by_row(const ravine_problem& model, const Structure& s) {
  std::vector<Form> forms{s.objective_form};
  for (std::size_t j = 0; j < model.constraint_count; ++j) forms.push_back(s.constraint_form(j));
  for (std::size_t j = 0; j < model.residual_count; ++j) forms.push_back(s.residual_form(j));
  return forms;
}

/// A convex function lies on or below its chords, and a concave one on or above them.
void check_chord(const Specimen& specimen, const std::vector<Form>& forms,
                 const std::vector<Vector>& line, const Vector& sizes) {
  const std::vector<Answer> at = specimen.ask(line, 0);
  if (std::ranges::any_of(at, &Answer::failed)) return;
  const double precision = std::max(specimen.model().precision, epsilon);
  for (std::size_t row = 0; row < forms.size(); ++row) {
    const double above_chord = at[1].values[row] - (at[0].values[row] + at[2].values[row]) / 2;
    if (std::abs(above_chord) <= claim_roundings * precision * sizes[row]) continue;
    if (!(above_chord > 0 ? is_convex(forms[row]) : is_concave(forms[row]))) continue;
    throw Breach(
        fmt::format("it calls {} {}, but that lies {:.3g} {} its chord from x = [{}] to x = [{}]",
                    specimen.value_name(row),
                    forms[row] == Form::linear ? "linear"
                    : above_chord > 0          ? "convex"
                                               : "concave",
                    std::abs(above_chord), above_chord > 0 ? "above" : "below",
                    fmt::join(line[0], ", "), fmt::join(line[2], ", ")));
  }
}

void has_its_forms(const Subject& subject) {
  const Specimen specimen(subject);
  const Structure structure = structure_of(specimen.model());
  const std::vector<Form> forms = forms_by_row(specimen.model(), structure);
  if (std::ranges::all_of(forms, [](Form form) { return form == Form::general; }))
    throw Declined("it declares none");
  if (specimen.is(RAVINE_NOISY)) throw Declined("it is noisy");

  std::vector<Vector> ends = specimen.points();
  for (Vector& corner : specimen.corners()) ends.push_back(std::move(corner));
  Vector sizes(forms.size());  // Each row's largest value stands for the size of its terms.
  for (const Answer& answer : specimen.ask(ends, 0)) {
    for (std::size_t row = 0; !answer.failed && row < sizes.size(); ++row)
      sizes[row] = std::max(sizes[row], std::abs(answer.values[row]));
  }
  for (std::size_t a = 0; a < ends.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      std::vector<Vector> line(3, ends[a]);
      for (std::size_t i = 0; i < ends[a].size(); ++i) {
        if (!is_movable(specimen, structure, i)) continue;
        line[1][i] = (ends[a][i] + ends[b][i]) / 2;
        line[2][i] = ends[b][i];
      }
      check_chord(specimen, forms, line, sizes);
    }
  }
}

}  // namespace

std::vector<Case> claim_cases() {
  return {plain_case("patterns", keeps_to_its_patterns), plain_case("forms", has_its_forms)};
}

}  // namespace ravine::host::contract
