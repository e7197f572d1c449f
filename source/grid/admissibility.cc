#include "grid/admissibility.h"

#include <deal.II/lac/lapack_full_matrix.h>

#include <algorithm>
#include <map>

namespace dealieti::internal
{
namespace
{
/// Below this a singular value is zero but for rounding.
constexpr double rank_tolerance = 1e-7;

/// A side that is not aligned with its neighbours is still split if it is this many times longer.
constexpr double largest_unaligned_ratio = 4;

class AdmissibilityTest
{
public:
  explicit AdmissibilityTest(const double margin) : margin(std::max(margin, rank_tolerance)) {}

  bool passes(const PatchLayout<2> &layout, const PatchLayout<2>::Range edge)
  {
    if (edge.end == edge.begin + 1)
      return true;
    const KnotVector &knots = layout.knots_along(layout.pieces[edge.begin]);
    std::vector<double> points = {layout.pieces[edge.begin].begin};
    for (unsigned int i = edge.begin; i < edge.end; ++i)
      points.push_back(layout.pieces[i].end);
    const auto [entry, is_new] = results.try_emplace({knots.identity(), points});
    if (is_new)
      entry->second = smallest_singular_value(knots, points) >= margin;
    return entry->second;
  }

private:
  double margin;
  std::map<std::pair<const void *, std::vector<double>>, bool> results;
};

bool splitting_helps(const PatchLayout<2> &layout, const PatchLayout<2>::Range edge)
{
  bool all_aligned = true;
  for (unsigned int i = edge.begin; i < edge.end; ++i) {
    const SidePiece &piece = layout.pieces[i];
    const SidePiece &partner = layout.pieces[piece.partner];
    if (partner.end - partner.begin > largest_unaligned_ratio * (piece.end - piece.begin))
      return true;
    all_aligned = all_aligned && piece.aligned;
  }
  return all_aligned;
}
} // namespace

double smallest_singular_value(const KnotVector &knots, const std::vector<double> &points)
{
  if (points.size() > knots.n_functions())
    return 0;
  LAPACKFullMatrix<double> matrix(points.size(), knots.n_functions());
  std::vector<double> values(knots.degree() + 1);
  for (unsigned int i = 0; i < points.size(); ++i) {
    const unsigned int span = knots.find_span(points[i]);
    knots.evaluate(span, points[i], 0, values.data());
    for (unsigned int j = 0; j < values.size(); ++j)
      matrix(i, knots.first_function(span) + j) = values[j];
  }
  matrix.compute_svd();
  return matrix.singular_value(points.size() - 1);
}

std::vector<bool> nest_and_find_inadmissible(PatchLayout<2> &layout,
                                             const std::vector<double> &coefficients,
                                             const double margin, const bool consistent)
{
  const SerialBlasScope serial_blas;
  const auto coefficient = [&](const SidePiece &piece) {
    return coefficients[layout.patches[piece.patch].geometry_patch];
  };
  std::vector<bool> must_split;
  for (bool has_new_kinks = true; has_new_kinks;) {
    nest_interfaces(layout, coefficients);
    has_new_kinks = false;
    must_split.assign(layout.patches.size(), false);
    AdmissibilityTest test(margin);
    for (unsigned int i = 0; i < layout.pieces.size(); ++i) {
      const SidePiece &piece = layout.pieces[i];
      if (piece.kind != SidePiece::Kind::coarse)
        continue;
      if (consistent && piece.aligned &&
          coefficient(piece) < coefficient(layout.pieces[piece.partner]))
        must_split[piece.patch] = true;
      if (!layout.begins_segment(i))
        continue;
      const PatchLayout<2>::Range edge = layout.segment_from(i);
      if (test.passes(layout, edge))
        continue;
      if (splitting_helps(layout, edge))
        must_split[piece.patch] = true;
      else
        for (unsigned int j = edge.begin; j < edge.end; ++j)
          layout.pieces[j].ends_segment = has_new_kinks = true;
    }
  }
  return must_split;
}
} // namespace dealieti::internal
