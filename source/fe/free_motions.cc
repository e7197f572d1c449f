#include "fe/free_motions.h"

#include "base/disjoint_sets.h"
#include "base/tensor_index.h"

#include <deal.IETI/base/exceptions.h>

#include <cmath>
#include <limits>

namespace dealieti::internal
{
namespace
{
/// A support with a shorter lever than this share of the piece holds nothing. Files give planes of
/// symmetry to about seven digits.
constexpr double least_lever = 1e-6;

/// The motions of one piece, and the linear conditions on them so far.
template <int dim>
class PieceConditions
{
public:
  PieceConditions(const unsigned int n_components, const bool rotations, const Point<dim> &lower,
                  const Point<dim> &upper)
      : is_fixed(n_components, false)
  {
    const Motion<dim> rest{std::vector<double>(n_components), {}, (lower + upper) / 2};
    for (unsigned int c = 0; c < n_components; ++c)
      candidates.emplace_back(rest).shift[c] = 1;
    for (unsigned int axis = dim == 2 ? 2 : 0; axis < 3 && rotations; ++axis)
      candidates.emplace_back(rest).spin[axis] = 1 / lower.distance(upper);
  }

  /// Whether fixing a component can still hold anything.
  bool cares_for(const unsigned int c) const { return !is_fixed[c] || candidates.back().turns(); }

  /// u_c(x) = `sign` u_c(other), or u_c(x) = 0 for a sign of 0.
  void tie(const unsigned int c, const Point<dim> &x, const int sign = 0,
           const Point<dim> &other = {})
  {
    is_fixed[c] = is_fixed[c] || sign == 0;
    std::vector<double> &row = rows.emplace_back();
    for (const Motion<dim> &motion : candidates)
      row.push_back(motion.value(x, c) - sign * motion.value(other, c));
  }

  /// Σ_c weights_c u_c(x) = 0.
  void restrain(const std::vector<double> &weights, const Point<dim> &x)
  {
    double largest = std::numeric_limits<double>::min();
    for (const double weight : weights)
      largest = std::max(largest, std::abs(weight));
    std::vector<double> &row = rows.emplace_back(candidates.size());
    for (unsigned int j = 0; j < row.size(); ++j)
      for (unsigned int c = 0; c < weights.size(); ++c)
        row[j] += weights[c] / largest * candidates[j].value(x, c);
  }

  /// The null space of the conditions, from their reduced row echelon form, which is unique.
  std::vector<Motion<dim>> free_motions()
  {
    std::vector<unsigned int> pivots;
    std::vector<Motion<dim>> motions;
    for (unsigned int j = 0; j < candidates.size(); ++j)
      if (eliminate(j, pivots.size()))
        pivots.push_back(j);
      else {
        Motion<dim> &motion = motions.emplace_back(candidates[j]);
        for (unsigned int i = 0; i < pivots.size(); ++i)
          add_motion(motion, std::abs(rows[i][j]) > 1e-14 ? -rows[i][j] : 0, candidates[pivots[i]]);
      }
    return motions;
  }

  static void add_motion(Motion<dim> &sum, const double factor, const Motion<dim> &term)
  {
    sum.spin += factor * term.spin;
    for (unsigned int c = 0; c < sum.shift.size(); ++c)
      sum.shift[c] += factor * term.shift[c];
  }

private:
  /// Makes column j a unit vector with its one in row `next`, unless it is zero from that row on.
  bool eliminate(const unsigned int j, const unsigned int next)
  {
    const auto best =
        std::max_element(rows.begin() + next, rows.end(), [j](const auto &a, const auto &b) {
          return std::abs(a[j]) < std::abs(b[j]);
        });
    if (best == rows.end() || std::abs((*best)[j]) < least_lever)
      return false;
    std::swap(*best, rows[next]);
    const std::vector<double> pivot = rows[next];
    for (std::vector<double> &row : rows) {
      const double factor = (row[j] - (&row == &rows[next] ? 1 : 0)) / pivot[j];
      for (unsigned int l = 0; l < row.size(); ++l)
        row[l] -= factor * pivot[l];
    }
    return true;
  }

  std::vector<Motion<dim>> candidates;
  std::vector<bool> is_fixed;
  std::vector<std::vector<double>> rows;
};

/// No conditions yet, with each piece measured by the control points of the geometry.
template <int dim>
std::vector<PieceConditions<dim>>
loose_pieces(const PatchLayout<dim> &layout, const std::vector<unsigned int> &piece_of,
             const unsigned int n_components, const bool rotations)
{
  std::vector<std::vector<Point<dim>>> boxes(*std::max_element(piece_of.begin(), piece_of.end()) +
                                             1);
  for (unsigned int k = 0; k < piece_of.size(); ++k)
    if (layout.patches[k].lower == Point<dim>())
      for (const Point<dim> &x : layout.map_of(k).control_points()) {
        std::vector<Point<dim>> &box = boxes[piece_of[k]];
        box.resize(2, x);
        for (unsigned int d = 0; d < dim; ++d) {
          box[0][d] = std::min(box[0][d], x[d]);
          box[1][d] = std::max(box[1][d], x[d]);
        }
      }
  std::vector<PieceConditions<dim>> pieces;
  pieces.reserve(boxes.size());
  for (const std::vector<Point<dim>> &box : boxes)
    pieces.emplace_back(n_components, rotations, box[0], box[1]);
  return pieces;
}

/// The point of a box at the given shares of its extent.
template <int dim>
Point<dim> point_in_box(const PatchLayout<dim> &layout, const PatchBox<dim> &box,
                        const Tensor<1, dim> &shares)
{
  return layout.point(box.patch, box.lower + schur_product(box.upper - box.lower, shares));
}

template <int dim>
void tie_fixed_part(const PatchLayout<dim> &layout, const Part<dim> &part,
                    const FixedEntities &fixed, PieceConditions<dim> &conditions)
{
  for (unsigned int c = 0; c < fixed.n_components(); ++c) {
    if (!fixed.is_fixed(part.entity, c) || !conditions.cares_for(c))
      continue;
    std::array<unsigned int, dim> extents{};
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = part.extends(d) ? 2 : 1;
    for (const auto &position : TensorIndex<dim>(extents)) {
      Tensor<1, dim> shares;
      for (unsigned int d = 0; d < dim; ++d)
        shares[d] = 0.27 + 0.41 * position[d];
      conditions.tie(c, point_in_box(layout, part, shares));
    }
  }
}

/// Antiperiodic sides that close no loop make the constant +1 here and -1 there.
template <int dim>
void refuse_signed_constants(const PatchLayout<dim> &layout,
                             const std::vector<unsigned int> &piece_of,
                             std::vector<PieceConditions<dim>> pieces)
{
  SignedSets constants(layout.patches.size());
  for (const Facet<dim> &facet : layout.facets)
    if (facet.kind == Facet<dim>::Kind::fine)
      constants.join(facet.patch, layout.facets[facet.partner].patch, facet.sign);
  const std::vector<int> signs = constants.signs();
  std::vector<bool> is_seen(pieces.size(), false);
  for (unsigned int k = 0; k < signs.size(); ++k)
    if (signs[k] < 0 && !is_seen[piece_of[k]]) {
      is_seen[piece_of[k]] = true;
      if (!pieces[piece_of[k]].free_motions().empty())
        refuse("nothing fixes the solution on patch ", layout.patches[k].geometry_patch,
               ": antiperiodic sides only join its part of the domain to another that is as free; "
               "prescribe the value on a side");
    }
}

/// For each motion in turn, pins the value that it moves most, and takes that out of the others.
/// The value at a hanging vertex is a sum of functions, and so cannot be fixed.
template <int dim>
void pin_vertices(const PatchLayout<dim> &layout, const std::vector<unsigned int> &vertices,
                  std::vector<Motion<dim>> motions, FixedEntities &fixed)
{
  const auto place = [&](const unsigned int i) {
    return layout.point(layout.topology.parts[i].patch, layout.topology.parts[i].lower);
  };
  for (auto motion = motions.begin(); motion != motions.end(); ++motion) {
    double largest = least_lever / 100;
    std::pair<unsigned int, unsigned int> best(numbers::invalid_unsigned_int, 0);
    for (std::size_t i = 0; i < (motion->turns() ? vertices.size() : 1); ++i) {
      const Point<dim> x = place(vertices[i]);
      for (unsigned int c = 0; c < fixed.n_components(); ++c)
        if (std::abs(motion->value(x, c)) > 1.001 * largest &&
            !fixed.is_fixed(layout.topology.parts[vertices[i]].entity, c)) {
          largest = std::abs(motion->value(x, c));
          best = {vertices[i], c};
        }
    }
    const auto [part, c] = best;
    if (part == numbers::invalid_unsigned_int)
      refuse_option(
          "splits", "the body with patch ",
          layout.patches[layout.topology.parts[vertices[0]].patch].geometry_patch,
          " is free to turn about a line through all its vertices; hold it, or split its patches");
    fixed.pin(layout.topology.parts[part].entity, c, part);
    for (auto other = motion + 1; other != motions.end(); ++other)
      PieceConditions<dim>::add_motion(
          *other, -other->value(place(part), c) / motion->value(place(part), c), *motion);
  }
}
} // namespace

template <int dim>
FreeMotions<dim>::FreeMotions(const PatchLayout<dim> &layout, std::vector<unsigned int> piece_of,
                              const typename MultiPatchSpace<dim>::AdditionalData &data,
                              FixedEntities &fixed)
    : with_rotations(data.rotations_in_kernel), pieces(std::move(piece_of))
{
  const Topology<dim> &topology = layout.topology;
  std::vector<PieceConditions<dim>> conditions =
      loose_pieces(layout, pieces, data.n_components, data.rotations_in_kernel);
  for (const Part<dim> &part : topology.parts)
    tie_fixed_part(layout, part, fixed, conditions[pieces[part.patch]]);
  for (const auto &[patch, point, weights] : data.restraints)
    conditions[pieces.at(patch)].restrain(weights, point);
  if (!layout.geometry->seams().empty())
    refuse_signed_constants(layout, pieces, conditions);
  Tensor<1, dim> middle;
  for (unsigned int d = 0; d < dim; ++d)
    middle[d] = 0.5;
  for (const Facet<dim> &facet : layout.facets)
    for (unsigned int c = 0; c < data.n_components && facet.is_periodic(); ++c)
      conditions[pieces[facet.patch]].tie(
          c, point_in_box(layout, facet, middle), facet.sign,
          point_in_box(layout, layout.facets[facet.partner], middle));

  std::vector<unsigned int> floating_number;
  for (PieceConditions<dim> &piece : conditions) {
    std::vector<Motion<dim>> motions = piece.free_motions();
    floating_number.push_back(motions.empty() ? numbers::invalid_unsigned_int : n_pieces());
    if (!motions.empty())
      by_piece.push_back(std::move(motions));
  }
  for (unsigned int &piece : pieces)
    piece = floating_number[piece];

  std::vector<std::vector<unsigned int>> vertices(n_pieces());
  for (unsigned int i = 0; i < topology.parts.size() && !empty(); ++i)
    if (const Part<dim> &part = topology.parts[i];
        pieces[part.patch] < n_pieces() && part.dimension() == 0 && !topology.hangs(part.entity))
      vertices[pieces[part.patch]].push_back(i);
  for (unsigned int piece = 0; piece < n_pieces(); ++piece)
    pin_vertices(layout, vertices[piece], by_piece[piece], fixed);
}

template class FreeMotions<2>;
template class FreeMotions<3>;
} // namespace dealieti::internal
