#include "fe/fixed_entities.h"
#include "numerics/entity_interpolator.h"
#include "numerics/function_roles.h"

#include <deal.IETI/numerics/vector_tools.h>

namespace dealieti
{
namespace
{
using namespace internal;

/// The parameter in a part's patch for one of its master.
template <int dim>
Point<dim> seen_from(const Part<dim> &part, const Point<dim> &in_master)
{
  Point<dim> parameter = part.lower;
  for (unsigned int d = 0; d < dim; ++d)
    if (const unsigned int a = part.orientation.axis[d]; a != Part<dim>::no_axis) {
      const double share =
          (in_master[a] - part.image_lower[a]) / (part.image_upper[a] - part.image_lower[a]);
      parameter[d] +=
          (part.orientation.reversed[d] ? 1 - share : share) * (part.upper[d] - part.lower[d]);
    }
  return parameter;
}

/// The boundary function at parameters of a master. It is read on the boundary that gives it,
/// since it may jump there, and since that may lie across a periodic seam.
template <int dim>
std::vector<double> data_at(const MultiPatchSpace<dim> &space,
                            const PiecewiseFunction<dim> &functions, const unsigned int component,
                            const Part<dim> &master, std::vector<Point<dim>> points)
{
  const PatchLayout<dim> &layout = space.layout();
  std::vector<double> values(points.size());
  const auto [id, part] = space.fixed_entities().source(master.entity, component);
  if (id == FixedEntities::pinned)
    return values;
  const Part<dim> &source = layout.topology.parts[part];
  const unsigned int k = source.patch;
  for (Point<dim> &point : points)
    point = layout.point(k, &source == &master ? point : seen_from(source, point));
  const Function<dim> *function = functions.find(id);
  sample(function, Role::dirichlet, layout.patches[k].geometry_patch, points, values,
         function != nullptr && function->n_components > 1 ? component : 0);
  for (double &value : values)
    value *= source.sign;
  return values;
}

template <int dim, typename Vectors>
void fill_fixed_values(const MultiPatchSpace<dim> &space,
                       const PiecewiseFunction<dim> &boundary_values, Vectors &solution)
{
  space.check_sizes(solution);
  const Topology<dim> &topology = space.layout().topology;
  space.layout().for_owned_patches([&](const unsigned int k) {
    for (unsigned int c = 0; c < space.n_components(); ++c) {
      EntityInterpolator<dim> interpolator(
          space.layout(), [&](const Part<dim> &master, const std::vector<Point<dim>> &points) {
            return data_at(space, boundary_values, c, master, points);
          });
      double *coefficients = solution[k].data() + std::size_t{c} * space.patch(k).n_dofs();
      for (unsigned int i = topology.parts_of(k).begin; i < topology.parts_of(k).end; ++i)
        if (space.fixed_entities().is_fixed(topology.parts[i].entity, c))
          interpolator.fill(topology.parts[i], coefficients);
    }
  });
}
} // namespace

template <int dim>
void interpolate_boundary_values(const MultiPatchSpace<dim> &space,
                                 const PiecewiseFunction<dim> &boundary_values,
                                 PatchVectors &solution)
{
  fill_fixed_values(space, boundary_values, solution);
}

template <int dim>
void interpolate_boundary_values(const MultiPatchSpace<dim> &space,
                                 const PiecewiseFunction<dim> &boundary_values,
                                 OwnedVectors &solution)
{
  fill_fixed_values(space, boundary_values, solution);
}

template void interpolate_boundary_values(const MultiPatchSpace<2> &, const PiecewiseFunction<2> &,
                                          PatchVectors &);
template void interpolate_boundary_values(const MultiPatchSpace<3> &, const PiecewiseFunction<3> &,
                                          PatchVectors &);
template void interpolate_boundary_values(const MultiPatchSpace<2> &, const PiecewiseFunction<2> &,
                                          OwnedVectors &);
template void interpolate_boundary_values(const MultiPatchSpace<3> &, const PiecewiseFunction<3> &,
                                          OwnedVectors &);
} // namespace dealieti
