#include "numerics/entity_interpolator.h"

#include "lac/dense_matrix.h"
#include "splines/tensor_grid.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
BandedRows collocation_matrix(const KnotVector &knots, const std::vector<double> &points)
{
  const BasisTable table(knots, Samples::at(points), 0);
  BandedRows matrix{
      table.width(), {}, {table.values(0, 0), table.values(0, 0) + points.size() * table.width()}};
  for (unsigned int i = 0; i < points.size(); ++i)
    matrix.first_column.push_back(table.first_function(i));
  return matrix;
}

/// Solves with the matrix on each line of the box in one direction.
template <int dim>
void solve_along(const unsigned int d, const BandedRows &matrix, const TensorIndex<dim> &box,
                 std::vector<double> &values)
{
  for (const auto &position : box) {
    if (position[d] > 0)
      continue;
    double *first = &values[box(position)];
    const std::size_t stride = box.stride(d);
    std::vector<double> line(box.extent(d));
    for (unsigned int i = 0; i < line.size(); ++i)
      line[i] = first[i * stride];
    line = solve_banded(matrix, std::move(line));
    for (unsigned int i = 0; i < line.size(); ++i)
      first[i * stride] = line[i];
  }
}

} // namespace

/// Calls `store` with the number and the value of each inner function of a part.
template <int dim>
template <typename Store>
void EntityInterpolator<dim>::visit(const Part<dim> &part, const Store &store)
{
  const Part<dim> &master = layout.topology.master_of(part);
  const std::vector<double> &on_master = closure_values(master);
  const PartFunctions<dim> own(layout.patches[part.patch], part);
  const bool follows = &part != &master && master.dimension() > 0;
  const auto transfer =
      follows ? transfer_from_master(layout, part) : InterfaceConstraints::Transfer();
  unsigned int row = 0;
  for (const auto &position : own.closure()) {
    if (!own.is_inner(position))
      continue;
    double value =
        follows ? 0 : part.sign * on_master[master.dimension() > 0 ? own.closure()(position) : 0];
    for (unsigned int j = 0; follows && transfer.row_starts[row] + j < transfer.row_starts[row + 1];
         ++j) {
      const auto &[column, weight] = transfer.entries[transfer.row_starts[row] + j];
      value += weight * on_master[column];
    }
    store(own.dof(position), value);
    ++row;
  }
}

template <int dim>
const std::vector<double> &EntityInterpolator<dim>::closure_values(const Part<dim> &master)
{
  if (const auto found = known.find(master.entity); found != known.end())
    return found->second;
  std::vector<double> values =
      master.dimension() > 0 ? interpolate(master) : data(master, {master.lower});
  if (values.empty())
    values = {0.};
  return known[master.entity] = std::move(values);
}

/// The coefficients on the rim of a master, and zeros inside.
template <int dim>
std::vector<double> EntityInterpolator<dim>::rim_values(const Part<dim> &master,
                                                        const PartFunctions<dim> &own)
{
  std::map<unsigned int, double> by_dof;
  const auto [begin, end] = layout.topology.parts_of(master.patch);
  for (unsigned int i = begin; i < end; ++i)
    if (const Part<dim> &part = layout.topology.parts[i];
        &part != &master && part.kind != Part<dim>::Kind::contact && master.holds(part))
      visit(part, [&](const unsigned int dof, const double value) { by_dof[dof] = value; });
  std::vector<double> values;
  values.reserve(own.closure().size());
  for (const auto &position : own.closure())
    values.push_back(own.is_inner(position) ? 0 : by_dof.at(own.dof(position)));
  return values;
}

template <int dim>
std::vector<double> EntityInterpolator<dim>::interpolate(const Part<dim> &master)
{
  const PartFunctions<dim> own(layout.patches[master.patch], master);
  const TensorIndex<dim> &box = own.closure();
  std::array<std::vector<double>, dim> greville;
  std::array<BandedRows, dim> collocation;
  std::array<unsigned int, dim> extents{};
  for (unsigned int d = 0; d < dim; ++d) {
    extents[d] = box.extent(d);
    greville[d] = {0.};
    collocation[d] = BandedRows::identity(1);
    if (master.extends(d)) {
      const KnotVector knots = knots_of_box(layout, master, d);
      greville[d] = knots.greville_points();
      collocation[d] = collocation_matrix(knots, greville[d]);
    }
  }
  std::vector<Point<dim>> points;
  for (const auto &position : box)
    if (own.is_inner(position)) {
      Point<dim> &point = points.emplace_back(master.lower);
      for (unsigned int d = 0; d < dim; ++d)
        point[d] += greville[d][position[d]] * (master.upper[d] - master.lower[d]);
    }

  // Points on the rim get the values of the rim's own spline, which then stays as it is.
  std::vector<double> rim = rim_values(master, own);
  const std::vector<double> given = points.empty() ? std::vector<double>() : data(master, points);
  if (given.empty())
    return rim;
  std::vector<double> values = apply_tensor_product<dim>(collocation, rim.data(), extents);
  auto next = given.begin();
  for (const auto &position : box)
    if (own.is_inner(position))
      values[box(position)] = *next++;
  for (unsigned int d = 0; d < dim; ++d)
    if (master.extends(d))
      solve_along(d, collocation[d], box, values);
  for (const auto &position : box)
    if (!own.is_inner(position))
      values[box(position)] = rim[box(position)];
  return values;
}

template <int dim>
void EntityInterpolator<dim>::fill(const Part<dim> &part, double *coefficients)
{
  if (part.kind != Part<dim>::Kind::contact)
    visit(part, [&](const unsigned int dof, const double value) { coefficients[dof] = value; });
}

template <int dim>
void EntityInterpolator<dim>::fill_skeleton(const unsigned int k, double *coefficients)
{
  const auto [begin, end] = layout.topology.parts_of(k);
  for (unsigned int i = begin; i < end; ++i)
    fill(layout.topology.parts[i], coefficients);
}

template <int dim>
void EntityInterpolator<dim>::fill_patch(const unsigned int k, double *coefficients)
{
  Part<dim> cell{};
  cell.patch = k;
  for (unsigned int d = 0; d < dim; ++d)
    cell.upper[d] = 1;
  const std::vector<double> values = interpolate(cell);
  std::copy(values.begin(), values.end(), coefficients);
}

template class EntityInterpolator<2>;
template class EntityInterpolator<3>;
} // namespace dealieti::internal
