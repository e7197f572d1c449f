#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/point.h>

#include <vector>

namespace dealieti::internal
{
/// The value of one component at a point.
template <int dim>
struct NodalValue
{
  Point<dim> point;
  unsigned int component;
};

/// The mean of each component that occurs, which for an affine function is a value at a point.
template <int dim>
std::vector<NodalValue<dim>> component_means(const std::vector<NodalValue<dim>> &values);

/// The weights of independent primal constraints on the `values` of a face or an edge.
///
/// A matrix may map these motions to zero: constants for one component, rigid motions for `dim`
/// components, and otherwise any affine function. Together with the values that are `held` already,
/// the constraints tell apart all motions that the `values` do. So subdomains that agree on their
/// primal unknowns can move in no way in which the joined ones cannot.
template <int dim>
std::vector<std::vector<double>> choose_primal_weights(const std::vector<NodalValue<dim>> &values,
                                                       const std::vector<NodalValue<dim>> &held,
                                                       unsigned int n_components, bool wants_means);
} // namespace dealieti::internal
