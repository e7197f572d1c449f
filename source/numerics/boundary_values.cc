#include "fe/fixed_entities.h"
#include "fe/part_functions.h"
#include "lac/dense_matrix.h"
#include "numerics/function_roles.h"
#include "splines/tensor_grid.h"

#include <deal.IETI/numerics/vector_tools.h>

#include <map>

namespace dealieti
{
namespace
{
BandedRows collocation_matrix(const KnotVector &knots, const std::vector<double> &points)
{
  const internal::BasisTable table(knots, internal::Samples::at(points), 0);
  BandedRows matrix{
      table.width(), {}, {table.values(0, 0), table.values(0, 0) + points.size() * table.width()}};
  for (unsigned int i = 0; i < points.size(); ++i)
    matrix.first_column.push_back(table.first_function(i));
  return matrix;
}

/// Computes the coefficients of one fixed component, entity by entity from the vertices up. A
/// master interpolates at its inner Greville points, with its rim given, and the others follow it.
/// So every rank gets the same values without communicating.
template <int dim>
class BoundaryInterpolator
{
public:
  using Part = internal::Part<dim>;
  using Functions = internal::PartFunctions<dim>;

  BoundaryInterpolator(const MultiPatchSpace<dim> &space, const PiecewiseFunction<dim> &functions,
                       const unsigned int component)
      : layout(space.layout()), fixed(space.fixed_entities()), functions(functions),
        component(component)
  {
  }

  /// Calls `store` with the number and the value of each inner function of a fixed part.
  template <typename Store>
  void visit(const Part &part, const Store &store)
  {
    const Part &master = layout.topology.master_of(part);
    const std::vector<double> &on_master = closure_values(master);
    const Functions own(layout.patches[part.patch], part);
    const bool follows = &part != &master && master.dimension() > 0;
    const auto transfer =
        follows ? internal::transfer_from_master(layout, part) : InterfaceConstraints::Transfer();
    unsigned int row = 0;
    for (const auto &position : own.closure()) {
      if (!own.is_inner(position))
        continue;
      double value =
          follows ? 0 : part.sign * on_master[master.dimension() > 0 ? own.closure()(position) : 0];
      for (unsigned int j = 0;
           follows && transfer.row_starts[row] + j < transfer.row_starts[row + 1]; ++j) {
        const auto &[column, weight] = transfer.entries[transfer.row_starts[row] + j];
        value += weight * on_master[column];
      }
      store(own.dof(position), value);
      ++row;
    }
  }

private:
  /// The parameter in a part's patch for one of its master.
  static Point<dim> seen_from(const Part &part, const Point<dim> &in_master)
  {
    Point<dim> parameter = part.lower;
    for (unsigned int d = 0; d < dim; ++d)
      if (const unsigned int a = part.orientation.axis[d]; a != Part::no_axis) {
        const double share =
            (in_master[a] - part.image_lower[a]) / (part.image_upper[a] - part.image_lower[a]);
        parameter[d] +=
            (part.orientation.reversed[d] ? 1 - share : share) * (part.upper[d] - part.lower[d]);
      }
    return parameter;
  }

  /// The boundary function at parameters of a master. It is read on the boundary that gives it,
  /// since it may jump there, and since that may lie across a periodic seam.
  std::vector<double> data_at(const Part &master, std::vector<Point<dim>> points) const
  {
    std::vector<double> values(points.size());
    const auto [id, part] = fixed.source(master.entity, component);
    if (id == internal::FixedEntities::pinned)
      return values;
    const Part &source = layout.topology.parts[part];
    const unsigned int k = source.patch;
    for (Point<dim> &point : points)
      point = layout.point(k, &source == &master ? point : seen_from(source, point));
    const Function<dim> *function = functions.find(id);
    internal::sample(function, internal::Role::dirichlet, layout.patches[k].geometry_patch, points,
                     values, function != nullptr && function->n_components > 1 ? component : 0);
    for (double &value : values)
      value *= source.sign;
    return values;
  }

  const std::vector<double> &closure_values(const Part &master)
  {
    if (const auto found = known.find(master.entity); found != known.end())
      return found->second;
    if (master.dimension() > 0)
      return known[master.entity] = interpolate(master);
    return known[master.entity] = data_at(master, {master.lower});
  }

  /// The coefficients on the rim of a master, and zeros inside.
  std::vector<double> rim_values(const Part &master, const Functions &own)
  {
    std::map<unsigned int, double> by_dof;
    const auto [begin, end] = layout.topology.parts_of(master.patch);
    for (unsigned int i = begin; i < end; ++i)
      if (const Part &part = layout.topology.parts[i];
          &part != &master && part.kind != Part::Kind::contact && master.holds(part))
        visit(part, [&](const unsigned int dof, const double value) { by_dof[dof] = value; });
    std::vector<double> values;
    values.reserve(own.closure().size());
    for (const auto &position : own.closure())
      values.push_back(own.is_inner(position) ? 0 : by_dof.at(own.dof(position)));
    return values;
  }

  std::vector<double> interpolate(const Part &master)
  {
    const Functions own(layout.patches[master.patch], master);
    const internal::TensorIndex<dim> &box = own.closure();
    std::array<std::vector<double>, dim> greville;
    std::array<BandedRows, dim> collocation;
    std::array<unsigned int, dim> extents{};
    for (unsigned int d = 0; d < dim; ++d) {
      extents[d] = box.extent(d);
      greville[d] = {0.};
      collocation[d] = BandedRows::identity(1);
      if (master.extends(d)) {
        const KnotVector knots = internal::knots_of_box(layout, master, d);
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
    if (points.empty())
      return rim;
    std::vector<double> values =
        internal::apply_tensor_product<dim>(collocation, rim.data(), extents);
    const std::vector<double> data = data_at(master, std::move(points));
    auto next = data.begin();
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

  /// Solves with the matrix on each line of the box in one direction.
  static void solve_along(const unsigned int d, const BandedRows &matrix,
                          const internal::TensorIndex<dim> &box, std::vector<double> &values)
  {
    for (const auto &position : box) {
      if (position[d] > 0)
        continue;
      double *first = &values[box(position)];
      const std::size_t stride = box.stride(d);
      std::vector<double> line(box.extent(d));
      for (unsigned int i = 0; i < line.size(); ++i)
        line[i] = first[i * stride];
      line = internal::solve_banded(matrix, std::move(line));
      for (unsigned int i = 0; i < line.size(); ++i)
        first[i * stride] = line[i];
    }
  }

  const internal::PatchLayout<dim> &layout;
  const internal::FixedEntities &fixed;
  const PiecewiseFunction<dim> &functions;
  unsigned int component;
  /// The values on the closure of each master so far, by entity.
  std::map<unsigned int, std::vector<double>> known;
};
} // namespace

template <int dim>
void interpolate_boundary_values(const MultiPatchSpace<dim> &space,
                                 const PiecewiseFunction<dim> &boundary_values,
                                 PatchVectors &solution)
{
  space.check_sizes(solution);
  const internal::Topology<dim> &topology = space.layout().topology;
  space.layout().for_owned_patches([&](const unsigned int k) {
    for (unsigned int c = 0; c < space.n_components(); ++c) {
      BoundaryInterpolator<dim> interpolator(space, boundary_values, c);
      double *coefficients = solution[k].data() + std::size_t{c} * space.patch(k).n_dofs();
      for (unsigned int i = topology.parts_of(k).begin; i < topology.parts_of(k).end; ++i)
        if (const internal::Part<dim> &part = topology.parts[i];
            part.kind != internal::Part<dim>::Kind::contact &&
            space.fixed_entities().is_fixed(part.entity, c))
          interpolator.visit(
              part, [&](const unsigned int dof, const double value) { coefficients[dof] = value; });
    }
  });
}

template void interpolate_boundary_values(const MultiPatchSpace<2> &, const PiecewiseFunction<2> &,
                                          PatchVectors &);
template void interpolate_boundary_values(const MultiPatchSpace<3> &, const PiecewiseFunction<3> &,
                                          PatchVectors &);
} // namespace dealieti
