#pragma once

#include "fe/grid_field.h"
#include "fe/ring_field.h"
#include "grid/patch_layout.h"
#include "numerics/estimator.h"

#include <array>
#include <vector>

namespace dealieti::internal
{
/// For each sample of a surface in turn, as seen from one side: the quadrature weight, the
/// stiffness, and the components of F n.
using Fluxes = std::vector<double>;

/// The norms of the residuals on one patch.
template <int dim>
class PatchEstimator
{
public:
  PatchEstimator(const PatchLayout<dim> &layout, unsigned int k, const WeakForm<dim> &form,
                 const Vector<double> &solution, const ResidualRule &rule);

  /// ‖s + div F‖, where div F = Σ_i ∂F_i/∂x_i + (∂F/∂∇u) : ∇∇u.
  double interior_residual();

  /// The jumps across the C⁰ knots of direction d.
  double kink_jumps(unsigned int d);

  /// At the Gauss points of the fine one of the facet and its partner, in that one's order.
  Fluxes interface_fluxes(const Facet<dim> &facet);

  /// ‖g - F n‖ for the components that are not fixed. A `ring` adds its own flux to g.
  double boundary_residual(const Facet<dim> &facet, const RingField *ring);

  /// Across a periodic seam the sign may change, and so may the length of the side.
  double periodic_jump(const Fluxes &own, Fluxes other, int sign);

  /// The norm of the sum of two outward fluxes.
  double jump(const Fluxes &own, const Fluxes &other);

private:
  /// A load with the wave number k on the long side of a strip of width w meets the stiffness
  /// ν k² w, where a half-plane has ν k.
  void soften_strip();

  /// The samples of a face with its two directions swapped. The fast one has `n_fast` now.
  Fluxes transposed(const Fluxes &fluxes, std::size_t n_fast) const;

  /// On the grid's present block, with the normal that `side` of a patch has.
  void append_fluxes(const PatchGrid<dim> &grid, GridField<dim> &u, unsigned int side,
                     Fluxes &fluxes);

  const PatchLayout<dim> &layout;
  unsigned int k;
  const NURBSPatch<dim> &map;
  const Patch<dim> &patch;
  unsigned int n_gauss;
  const WeakForm<dim> &form;
  unsigned int n_components;
  unsigned int per_sample;
  const Vector<double> &solution;
  bool weighted;
  /// The share of the stiffness that counts on the sides across each direction.
  std::array<double, dim> firmness{};
  FormOutput<dim> output;
  std::vector<double> sums_and_weights;
  std::vector<Point<dim>> inside;
  std::vector<Tensor<1, dim>> normals;
};
} // namespace dealieti::internal
