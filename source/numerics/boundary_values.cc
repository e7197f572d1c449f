#include "fe/constraints.h"
#include "lac/dense_matrix.h"
#include "numerics/sampling.h"

#include <deal.IETI/numerics/vector_tools.h>

namespace dealieti
{
namespace
{
using namespace internal;

bool is_dirichlet(const MultiPatchSpace<2> &space, const SidePiece &piece)
{
  return piece.kind == SidePiece::Kind::boundary && space.is_dirichlet(piece.partner);
}

/// For each vertex, the Dirichlet piece that gives its value, or a null pointer.
std::vector<const SidePiece *> find_vertex_sources(const MultiPatchSpace<2> &space)
{
  std::vector<const SidePiece *> sources(space.layout().n_vertices, nullptr);
  for (const SidePiece &piece : space.layout().pieces)
    for (const unsigned int vertex : piece.vertices)
      if (is_dirichlet(space, piece) &&
          (sources[vertex] == nullptr || piece.partner < sources[vertex]->partner))
        sources[vertex] = &piece;
  return sources;
}

/// The boundary function of a piece at shares of its length.
std::vector<double> values_along(const PatchLayout<2> &layout,
                                 const PiecewiseFunction<2> &functions, const SidePiece &piece,
                                 const std::vector<double> &shares)
{
  std::vector<Point<2>> points;
  points.reserve(shares.size());
  for (const double share : shares)
    points.push_back(layout.point(
        piece.patch, on_side(piece.side, (1 - share) * piece.begin + share * piece.end)));
  std::vector<double> values;
  sample(functions.find(piece.partner), Role::dirichlet, layout.patches[piece.patch].geometry_patch,
         points, values);
  return values;
}

BandedRows collocation_matrix(const KnotVector &knots, const std::vector<double> &points)
{
  const BasisTable table(knots, Samples::at(points), 0);
  BandedRows matrix{
      table.width(), {}, {table.values(0, 0), table.values(0, 0) + points.size() * table.width()}};
  for (unsigned int i = 0; i < points.size(); ++i)
    matrix.first_column.push_back(table.first_function(i));
  return matrix;
}
} // namespace

template <int dim>
void interpolate_boundary_values(const MultiPatchSpace<dim> &space,
                                 const PiecewiseFunction<dim> &boundary_values,
                                 PatchVectors &solution)
{
  space.check_sizes(solution);
  const PatchLayout<2> &layout = space.layout();
  const std::vector<const SidePiece *> sources = find_vertex_sources(space);
  const auto vertex_value = [&](const unsigned int vertex) {
    const SidePiece &source = *sources[vertex];
    return values_along(layout, boundary_values, source, {source.vertices[0] == vertex ? 0. : 1.})
        .front();
  };

  layout.for_owned_patches([&](const unsigned int k) {
    const Patch<dim> &patch = layout.patches[k];
    for (const unsigned int dof : space.coupling().subdomains[k].fixed_dofs)
      solution[k][dof] = 0;
    for (unsigned int i = layout.pieces_of(k).begin; i < layout.pieces_of(k).end; ++i) {
      const SidePiece &piece = layout.pieces[i];
      for (unsigned int end = 0; end < 2; ++end)
        if (const double at = end == 0 ? piece.begin : piece.end;
            sources[piece.vertices[end]] != nullptr)
          solution[k][side_dofs(patch, {k, piece.side, at, at}).front()] =
              vertex_value(piece.vertices[end]);
      if (piece.is_interface() || sources[piece.vertices[0]] == nullptr)
        continue;
      const std::vector<unsigned int> dofs = side_dofs(patch, piece);
      std::vector<double> values(dofs.size(), solution[k][dofs.front()]);
      if (is_dirichlet(space, piece)) {
        const KnotVector knots = layout.trace_knots(piece);
        const std::vector<double> points = knots.greville_points();
        values = values_along(layout, boundary_values, piece, points);
        values.front() = solution[k][dofs.front()];
        values.back() = solution[k][dofs.back()];
        values = solve_banded(collocation_matrix(knots, points), std::move(values));
      }
      for (unsigned int j = 1; j + 1 < dofs.size(); ++j)
        solution[k][dofs[j]] = values[j];
    }
  });
}

template void interpolate_boundary_values(const MultiPatchSpace<2> &, const PiecewiseFunction<2> &,
                                          PatchVectors &);
} // namespace dealieti
