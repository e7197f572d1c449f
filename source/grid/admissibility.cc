#include "grid/admissibility.h"

#include "splines/knot_insertion.h"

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

  bool passes(const PlanarLayout &layout, const IndexRange edge)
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

bool splitting_helps(const PlanarLayout &layout, const IndexRange edge)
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

std::vector<bool> nest_and_find_inadmissible(PlanarLayout &layout,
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
      const IndexRange edge = layout.segment_from(i);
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

bool half_means_are_independent(const KnotVector &knots)
{
  constexpr double least_singular_value = 1e-3;
  const unsigned int n = knots.n_functions();
  if (n < 5)
    return false;
  // The ends take the first and the last function, and the other three rows must share the rest.
  std::array<std::vector<double>, 3> rows = {std::vector<double>(n), interval_means(knots, 0, 0.5),
                                             interval_means(knots, 0.5, 1)};
  const unsigned int span = knots.find_span(0.5);
  knots.evaluate(span, 0.5, 0, &rows[0][knots.first_function(span)]);
  LAPACKFullMatrix<double> matrix(3, n - 2);
  for (unsigned int i = 0; i < 3; ++i)
    for (unsigned int j = 0; j < n - 2; ++j)
      matrix(i, j) = rows[i][j + 1];
  const SerialBlasScope serial_blas;
  matrix.compute_svd();
  return matrix.singular_value(2) > least_singular_value;
}

std::vector<bool> find_inadmissible_volumes(const PatchLayout<3> &layout,
                                            const std::vector<double> &coefficients,
                                            const bool consistent)
{
  std::vector<bool> must_split(layout.patches.size(), false);
  for (const Part<3> &part : layout.topology.parts)
    for (unsigned int d = 0; d < 3 && part.kind == Part<3>::Kind::contact; ++d)
      if (part.lower[d] == 0.5 && layout.patches[part.patch].knots[d].n_functions() == 2)
        must_split[part.patch] = true;
  const auto coefficient = [&](const Facet<3> &facet) {
    return coefficients[layout.patches[facet.patch].geometry_patch];
  };
  for (const Facet<3> &facet : layout.facets)
    if (consistent && facet.kind == FacetKind::coarse && (facet.upper - facet.lower).norm() < 1 &&
        coefficient(facet) < coefficient(layout.facets[facet.partner]))
      must_split[facet.patch] = true;
  return must_split;
}
} // namespace dealieti::internal
