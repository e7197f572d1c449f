#include "numerics/load_integrator.h"

#include "base/vector_kernels.h"
#include "numerics/assembly.h"
#include "numerics/sampling.h"

namespace dealieti::internal
{
LoadIntegrator::LoadIntegrator(const MappedGrid &grid, const unsigned int order)
    : grid(grid), tables{BasisTable(grid.patch().knots[0], grid.samples(0), order),
                         BasisTable(grid.patch().knots[1], grid.samples(1), order)}
{
}

void LoadIntegrator::add(const double *weighted, double *load)
{
  const auto &[u, v] = tables;
  const std::size_t n_u = grid.patch().size()[0];
  const unsigned int n_lines = grid.end_line() - grid.first_line();
  line_sums.assign(n_lines * n_u, 0.);
  for (unsigned int q = 0; q < u.n_points(); q = u.end_of_run(q))
    small_product(n_lines, u.width(), u.end_of_run(q) - q, {weighted + q, u.n_points(), 1},
                  {u.values(0, q), u.width()}, Store::add, {&line_sums[u.first_function(q)], n_u});
  for (unsigned int line = grid.first_line(); line < grid.end_line(); line = v.end_of_run(line))
    small_product(v.width(), n_u, std::min(v.end_of_run(line), grid.end_line()) - line,
                  {v.values(0, line), 1, v.width()},
                  {&line_sums[(line - grid.first_line()) * n_u], n_u}, Store::add,
                  {load + v.first_function(line) * n_u, n_u});
}

Vector<double> integrate_basis(const PatchLayout<2> &layout, const unsigned int k)
{
  MappedGrid grid = MappedGrid::on_cells(layout, k, layout.patches[k].degree() + 1, 1);
  LoadIntegrator integrator(grid);
  Vector<double> integrals(grid.patch().n_dofs());
  while (grid.next_block())
    integrator.add(grid.measure(), integrals.data());
  return integrals;
}

void add_neumann_load(const PatchLayout<2> &layout, const unsigned int k,
                      const PiecewiseFunction<2> &neumann, Vector<double> &load)
{
  std::vector<double> values;
  for (unsigned int i = layout.pieces_of(k).begin; i < layout.pieces_of(k).end; ++i) {
    const SidePiece &piece = layout.pieces[i];
    if (piece.kind != SidePiece::Kind::boundary || neumann.find(piece.partner) == nullptr)
      continue;
    const auto grid = MappedGrid::on_side(
        layout, k, piece.side, gauss_on_piece(layout, piece, layout.patches[k].degree() + 1));
    sample(neumann.find(piece.partner), Role::neumann, *grid, values);
    for (unsigned int q = 0; q < values.size(); ++q)
      values[q] *= line_measure(*grid, across(piece.side), q);
    LoadIntegrator(*grid).add(values.data(), load.data());
  }
}
} // namespace dealieti::internal
