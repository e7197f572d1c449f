#pragma once

#include "fe/part_functions.h"

#include <functional>
#include <map>
#include <vector>

namespace dealieti::internal
{
/// Computes the coefficients of one component, entity by entity from the vertices up. A master
/// interpolates at its inner Greville points, with its rim given, and the others follow it. So the
/// function is continuous, and every rank gets the same values without communicating.
template <int dim>
class EntityInterpolator
{
public:
  /// The values at parameters of a master's patch. None make its inner coefficients zero.
  using Data =
      std::function<std::vector<double>(const Part<dim> &master, const std::vector<Point<dim>> &)>;

  EntityInterpolator(const PatchLayout<dim> &layout, Data data)
      : layout(layout), data(std::move(data))
  {
  }

  /// Sets the coefficients of the inner functions of a part, among those of its patch.
  void fill(const Part<dim> &part, double *coefficients);
  /// The same for all vertices, edges and faces of a patch.
  void fill_skeleton(unsigned int k, double *coefficients);
  /// Sets all coefficients of a patch.
  void fill_patch(unsigned int k, double *coefficients);

private:
  template <typename Store>
  void visit(const Part<dim> &part, const Store &store);
  const std::vector<double> &closure_values(const Part<dim> &master);
  std::vector<double> rim_values(const Part<dim> &master, const PartFunctions<dim> &own);
  std::vector<double> interpolate(const Part<dim> &master);

  const PatchLayout<dim> &layout;
  Data data;
  /// The values on the closure of each master so far, by entity.
  std::map<unsigned int, std::vector<double>> known;
};
} // namespace dealieti::internal
