#pragma once

#include "grid/patch_layout.h"
#include "grid/topology.h"
#include "numerics/function_roles.h"

#include <deal.IETI/numerics/weak_form.h>

#include <vector>

namespace dealieti::internal
{
/// A peak, dip or layer in a problem's data that is narrow enough to lie between Gauss points.
template <int dim>
struct NarrowFeature
{
  Role role;
  unsigned int geometry_patch;
  /// The box that it fills, in the parameters of the geometry's patch. It is flat on a side.
  Point<dim> lower;
  Point<dim> upper;
  Point<dim> position;
  /// Its least and its greatest extent in space.
  double width;
  double length;
  /// Its length, area or volume.
  double measure;
  /// How far it stands out from its surroundings. For a coefficient, the logarithm of the ratio.
  double height;
};

/// What a search of the data found. It is the same on all ranks.
template <int dim>
struct DataSurvey
{
  struct Blank
  {
    Role role;
    double value;
    double spacing;
  };

  std::vector<NarrowFeature<dim>> features;
  /// Formulas that are no constants, and yet had one value at all samples.
  std::vector<Blank> blanks;
};

/// Looks for what the quadrature of a mesh may miss, on a finer grid of about 260,000 points for
/// each function that is no constant. A sample is a lead if it stands out from those one and two
/// Gauss spacings away; the peak near it is then climbed and measured. Only where a function shows
/// no variation at all, or has shown a narrow feature, does the search go on, with 16 and at most
/// 256 times the points. Without `functions` it searches the form's source, once. Collective.
template <int dim>
DataSurvey<dim> survey_data(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                            const std::vector<ProblemFunction<dim>> &functions);

/// The share of a feature that lies in a patch.
template <int dim>
double share_in_patch(const NarrowFeature<dim> &feature, const Patch<dim> &patch);

/// The same if the patch's points are too far apart to be sure to hit it, and otherwise 0. With a
/// `slack`, they must be that many times too far apart.
template <int dim>
double unresolved_share(const NarrowFeature<dim> &feature, const Patch<dim> &patch,
                        double slack = 1);
} // namespace dealieti::internal
