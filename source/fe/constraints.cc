#include "fe/constraints.h"

#include "base/communication.h"
#include "splines/knot_insertion.h"

#include <algorithm>
#include <map>

namespace dealieti::internal
{
namespace
{
using Kind = SidePiece::Kind;

unsigned int dof_on_side(const Patch<2> &patch, const unsigned int side, const unsigned int i)
{
  const auto [n_u, n_v] = patch.size();
  return side < 2 ? side * (n_u - 1) + i * n_u : i + (side - 2) * (n_v - 1) * n_u;
}

/// The B-splines of a side that are not zero at a position on it, with their values.
std::vector<std::pair<unsigned int, double>>
point_value(const Patch<2> &patch, const unsigned int side, const double position)
{
  const KnotVector &knots = patch.knots[along(side)];
  const unsigned int span = knots.find_span(position);
  std::array<double, KnotVector::max_degree + 1> values{};
  knots.evaluate(span, position, 0, values.data());
  std::vector<std::pair<unsigned int, double>> weights;
  for (unsigned int i = 0; i < knots.degree() + 1; ++i)
    if (values[i] != 0)
      weights.emplace_back(dof_on_side(patch, side, knots.first_function(span) + i), values[i]);
  return weights;
}

/// Numbers the vertices that are free and join something. The others get an invalid number.
std::vector<unsigned int> number_primal_unknowns(const PatchLayout<2> &layout,
                                                 const std::vector<bool> &is_fixed,
                                                 unsigned int &n_primal)
{
  std::vector<unsigned int> unknowns(layout.n_vertices, numbers::invalid_unsigned_int);
  for (const SidePiece &piece : layout.pieces)
    for (const unsigned int vertex : piece.vertices)
      if (piece.kind != Kind::boundary && !is_fixed[vertex] &&
          unknowns[vertex] == numbers::invalid_unsigned_int)
        unknowns[vertex] = n_primal++;
  return unknowns;
}

Coupling::Subdomain constrain_patch(const PatchLayout<2> &layout, const unsigned int k,
                                    const std::vector<bool> &is_fixed,
                                    const std::vector<bool> &is_dirichlet,
                                    const std::vector<unsigned int> &unknowns)
{
  const Patch<2> &patch = layout.patches[k];
  Coupling::Subdomain subdomain;
  std::vector<bool> in_skeleton(patch.n_dofs(), false);
  const auto is_new = [&](const unsigned int dof) {
    if (in_skeleton[dof])
      return false;
    subdomain.skeleton_dofs.push_back(dof);
    return bool(in_skeleton[dof] = true);
  };
  const auto tie_to_vertex = [&](const unsigned int dof, const unsigned int vertex) {
    if (is_fixed[vertex] && is_new(dof))
      subdomain.fixed_dofs.push_back(dof);
    else if (unknowns[vertex] != numbers::invalid_unsigned_int && is_new(dof))
      subdomain.primal_constraints.push_back({unknowns[vertex], {{dof, 1.}}});
  };

  for (unsigned int first = layout.pieces_of(k).begin; first < layout.pieces_of(k).end;
       first = layout.segment_from(first).end) {
    const SidePiece &piece = layout.pieces[first];
    const unsigned int last = layout.segment_from(first).end - 1;
    const std::vector<unsigned int> dofs =
        side_dofs(patch, {k, piece.side, piece.begin, layout.pieces[last].end});
    tie_to_vertex(dofs.front(), piece.vertices[0]);
    for (unsigned int i = 1; i + 1 < dofs.size(); ++i)
      if (piece.is_interface())
        is_new(dofs[i]);
      else if (piece.kind == Kind::collapsed || is_dirichlet[piece.partner])
        tie_to_vertex(dofs[i], piece.vertices[0]);
    tie_to_vertex(dofs.back(), layout.pieces[last].vertices[1]);
    for (unsigned int i = first; i < last; ++i)
      subdomain.primal_constraints.push_back(
          {unknowns[layout.pieces[i].vertices[1]],
           point_value(patch, piece.side, layout.pieces[i].end)});
  }
  return subdomain;
}

/// Makes each knot insertion matrix once, since most interfaces are alike.
class Interpolations
{
public:
  explicit Interpolations(const PatchLayout<2> &layout) : layout(layout) {}

  std::shared_ptr<const Coupling::Interpolation> get(const SideInterval &coarse,
                                                     const SidePiece &fine)
  {
    const auto [from, to] = layout.partner_ends(fine);
    auto &known = cache[{layout.knots_along(coarse).identity(),
                         layout.knots_along(fine).identity(),
                         {coarse.begin, coarse.end, fine.begin, fine.end, from, to}}];
    if (known)
      return known;
    const auto scaled = [&](const double position) {
      return (position - coarse.begin) / (coarse.end - coarse.begin);
    };
    const KnotVector coarse_knots = layout.trace_knots(coarse);
    const KnotVector fine_knots = layout.trace_knots(fine);
    BandedRows matrix;
    if (std::abs(to - from) == coarse.end - coarse.begin &&
        restrict_knots(coarse_knots, scaled(from), scaled(to)) == fine_knots) {
      matrix = BandedRows::identity(fine_knots.n_functions());
      if (fine.reversed)
        std::reverse(matrix.first_column.begin(), matrix.first_column.end());
    } else
      matrix = insertion_matrix(coarse_knots.knots(), fine_knots, scaled(from), scaled(to));
    known = std::make_shared<const Coupling::Interpolation>(
        Coupling::Interpolation{std::move(matrix), fine_knots.greville_points()});
    return known;
  }

private:
  const PatchLayout<2> &layout;
  std::map<std::tuple<const void *, const void *, std::array<double, 6>>,
           std::shared_ptr<const Coupling::Interpolation>>
      cache;
};

Coupling::Edge make_edge(const PatchLayout<2> &layout, const PatchLayout<2>::Range pieces,
                         Interpolations &interpolations)
{
  SideInterval coarse = layout.pieces[pieces.begin];
  coarse.end = layout.pieces[pieces.end - 1].end;
  Coupling::Edge edge{{coarse.patch, side_dofs(layout.patches[coarse.patch], coarse)}, {}};
  for (unsigned int i = pieces.begin; i < pieces.end; ++i) {
    const SidePiece &fine = layout.pieces[layout.pieces[i].partner];
    edge.fine.push_back({{fine.patch, side_dofs(layout.patches[fine.patch], fine)},
                         interpolations.get(coarse, fine)});
  }
  return edge;
}
} // namespace

std::vector<unsigned int> side_dofs(const Patch<2> &patch, const SideInterval &stretch)
{
  const KnotVector &knots = patch.knots[along(stretch.side)];
  const unsigned int first = function_at_kink(knots, stretch.begin);
  std::vector<unsigned int> dofs(function_at_kink(knots, stretch.end) + 1 - first);
  for (unsigned int i = 0; i < dofs.size(); ++i)
    dofs[i] = dof_on_side(patch, stretch.side, first + i);
  return dofs;
}

Coupling make_coupling(const PatchLayout<2> &layout, const std::vector<bool> &is_fixed,
                       const std::vector<bool> &is_dirichlet)
{
  Coupling coupling;
  coupling.communicator = layout.communicator;
  coupling.owners = layout.owners;
  const std::vector<unsigned int> unknowns =
      number_primal_unknowns(layout, is_fixed, coupling.n_primal);
  coupling.subdomains.resize(layout.patches.size());
  layout.for_owned_patches([&](const unsigned int k) {
    coupling.subdomains[k] = constrain_patch(layout, k, is_fixed, is_dirichlet, unknowns);
  });

  Interpolations interpolations(layout);
  for (const unsigned int k : layout.owned_patches)
    for (unsigned int i = layout.pieces_of(k).begin; i < layout.pieces_of(k).end; ++i)
      if (layout.pieces[i].kind == Kind::coarse && layout.begins_segment(i))
        coupling.edges.push_back(make_edge(layout, layout.segment_from(i), interpolations));
  return coupling;
}
} // namespace dealieti::internal
