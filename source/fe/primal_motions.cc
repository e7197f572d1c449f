#include "fe/constraints.h"

namespace dealieti::internal
{
template <int dim>
std::vector<double> primal_motions(const PatchLayout<dim> &layout, const FixedEntities &fixed,
                                   const unsigned int k)
{
  // Measured from a point of the body, the rotations stay apart from the translations.
  const Point<dim> origin = layout.geometry->patch(0).control_points().front();
  std::vector<std::pair<unsigned int, Tensor<1, dim>>> unknowns;
  const auto [begin, end] = layout.topology.parts_of(k);
  for (unsigned int c = 0; c < fixed.n_components(); ++c)
    for (unsigned int i = begin; i < end; ++i)
      if (const Part<dim> &part = layout.topology.parts[i];
          layout.topology.entities[part.entity].is_primal && !fixed.is_fixed(part.entity, c) &&
          part.kind != Part<dim>::Kind::tied)
        unknowns.emplace_back(c, layout.point(k, (part.lower + part.upper) / 2) - origin);

  std::vector<double> values;
  for (unsigned int a = 0; a < fixed.n_components(); ++a)
    for (const auto &[c, x] : unknowns)
      values.push_back(c == a ? 1 : 0);
  for (unsigned int a = 0; a < dim && fixed.n_components() == dim; ++a)
    for (unsigned int b = 0; b < a; ++b)
      for (const auto &[c, x] : unknowns)
        values.push_back(c == a ? x[b] : c == b ? -x[a] : 0);
  return values;
}

template std::vector<double> primal_motions(const PatchLayout<2> &, const FixedEntities &,
                                            unsigned int);
template std::vector<double> primal_motions(const PatchLayout<3> &, const FixedEntities &,
                                            unsigned int);
} // namespace dealieti::internal
