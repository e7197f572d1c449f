#include "fe/free_motions.h"

#include "base/communication.h"
#include "base/disjoint_sets.h"
#include "base/tensor_index.h"

#include <deal.IETI/base/exceptions.h>

#include <cmath>
#include <limits>
#include <optional>

namespace dealieti::internal
{
namespace
{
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
          motion.add(std::abs(rows[i][j]) > 1e-14 ? -rows[i][j] : 0, candidates[pivots[i]]);
      }
    return motions;
  }

  /// Takes the conditions away, and returns as few as say the same, at their own scale.
  std::vector<std::vector<double>> extract_rows()
  {
    std::vector<std::vector<double>> kept;
    for (unsigned int j = 0; j < candidates.size(); ++j)
      if (auto pivot = eliminate(j, kept.size()))
        kept.push_back(std::move(*pivot));
    rows.clear();
    return kept;
  }

  void add_row(std::vector<double> row) { rows.push_back(std::move(row)); }

private:
  /// Makes column j a unit vector with its one in row `next`, unless it is zero from that row on.
  /// Returns the pivot's row as it was.
  std::optional<std::vector<double>> eliminate(const unsigned int j, const unsigned int next)
  {
    const auto best =
        std::max_element(rows.begin() + next, rows.end(), [j](const auto &a, const auto &b) {
          return std::abs(a[j]) < std::abs(b[j]);
        });
    if (best == rows.end() || std::abs((*best)[j]) < least_lever)
      return std::nullopt;
    std::swap(*best, rows[next]);
    std::vector<double> pivot = rows[next];
    for (std::vector<double> &row : rows) {
      const double factor = (row[j] - (&row == &rows[next] ? 1 : 0)) / pivot[j];
      for (unsigned int l = 0; l < row.size(); ++l)
        row[l] -= factor * pivot[l];
    }
    return pivot;
  }

  std::vector<Motion<dim>> candidates;
  std::vector<bool> is_fixed;
  std::vector<std::vector<double>> rows;
};

/// No conditions yet, with each piece measured by the control points of the geometry.
template <int dim>
std::vector<PieceConditions<dim>>
loose_pieces(const Geometry<dim> &geometry, const std::vector<unsigned int> &piece_of,
             const unsigned int n_components, const bool rotations)
{
  std::vector<std::vector<Point<dim>>> boxes(*std::max_element(piece_of.begin(), piece_of.end()) +
                                             1);
  for (unsigned int k = 0; k < piece_of.size(); ++k)
    for (const Point<dim> &x : geometry.patch(k).control_points()) {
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

/// Gives each rank the conditions of all.
template <int dim>
void unite_conditions(std::vector<PieceConditions<dim>> &pieces, MPI_Comm communicator)
{
  Message message;
  for (unsigned int piece = 0; piece < pieces.size(); ++piece)
    for (const std::vector<double> &row : pieces[piece].extract_rows()) {
      message.write(piece);
      message.write_range(row);
    }
  for (message = gather_on_all_ranks(std::move(message), communicator); !message.at_end();) {
    const unsigned int piece = message.read();
    pieces[piece].add_row(message.read_range());
  }
}

/// Antiperiodic sides that close no loop make the constant +1 here and -1 there.
template <int dim>
void refuse_signed_constants(const PatchLayout<dim> &layout,
                             const std::vector<unsigned int> &piece_of,
                             std::vector<PieceConditions<dim>> pieces)
{
  unite_conditions(pieces, layout.communicator);
  SignedSets constants(piece_of.size());
  for (const Joint &joint : layout.geometry->all_joints())
    constants.join(joint.first.patch, joint.second.patch);
  for (const Seam &seam : layout.geometry->seams())
    constants.join(seam.joint.first.patch, seam.joint.second.patch, seam.sign);
  const std::vector<int> signs = constants.signs();
  std::vector<bool> is_seen(pieces.size(), false);
  for (unsigned int k = 0; k < signs.size(); ++k)
    if (signs[k] < 0 && !is_seen[piece_of[k]]) {
      is_seen[piece_of[k]] = true;
      if (!pieces[piece_of[k]].free_motions().empty())
        refuse("nothing fixes the solution on patch ", k,
               ": antiperiodic sides only join its part of the domain to another that is as free; "
               "prescribe the value on a side");
    }
}
} // namespace

template <int dim>
FreeMotions<dim>::FreeMotions(const PatchLayout<dim> &layout, std::vector<unsigned int> piece_of,
                              const typename MultiPatchSpace<dim>::AdditionalData &data,
                              FixedEntities &fixed)
    : layout(&layout), with_rotations(data.rotations_in_kernel), pieces(std::move(piece_of))
{
  std::vector<PieceConditions<dim>> conditions =
      loose_pieces(*layout.geometry, pieces, data.n_components, data.rotations_in_kernel);
  const auto conditions_at = [&](const unsigned int k) -> PieceConditions<dim> & {
    return conditions[pieces[layout.patches.at(k).geometry_patch]];
  };
  collectively(layout.communicator, [&] {
    for (const Part<dim> &part : layout.topology.parts)
      if (layout.is_owned(part.patch))
        tie_fixed_part(layout, part, fixed, conditions_at(part.patch));
    for (const auto &[patch, point, weights] : data.restraints)
      conditions_at(patch).restrain(weights, point);
  });
  if (!layout.geometry->seams().empty())
    refuse_signed_constants(layout, pieces, conditions);
  Tensor<1, dim> middle;
  for (unsigned int d = 0; d < dim; ++d)
    middle[d] = 0.5;
  for (const Facet<dim> &facet : layout.facets)
    for (unsigned int c = 0; c < data.n_components && facet.is_periodic(); ++c)
      conditions_at(facet.patch)
          .tie(c, point_in_box(layout, facet, middle), facet.sign,
               point_in_box(layout, layout.facets[facet.partner], middle));
  unite_conditions(conditions, layout.communicator);

  std::vector<unsigned int> floating_number;
  for (PieceConditions<dim> &piece : conditions) {
    std::vector<Motion<dim>> motions = piece.free_motions();
    floating_number.push_back(motions.empty() ? numbers::invalid_unsigned_int : n_pieces());
    if (!motions.empty())
      by_piece.push_back(std::move(motions));
  }
  for (unsigned int &piece : pieces)
    piece = floating_number[piece];
  pin_vertices(fixed);
}

template class FreeMotions<2>;
template class FreeMotions<3>;
} // namespace dealieti::internal
