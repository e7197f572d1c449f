#include "numerics/balance_of_loads.h"

#include "base/communication.h"
#include "fe/free_motions.h"
#include "numerics/boundary_samples.h"
#include "numerics/inner_loads.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// ∫ s · m and ∮ g · m for one motion, and how far from zero their sum may be.
struct Balance
{
  double source = 0;
  double flux = 0;
  double allowed = 0;
};

template <int dim>
std::vector<Balance> integrate_loads(const MultiPatchSpace<dim> &space, const unsigned int k,
                                     const WeakForm<dim> &form, const unsigned int n_gauss)
{
  const PatchLayout<dim> &layout = space.layout();
  const std::vector<Motion<dim>> &motions = space.free_motions().of_patch(k);
  std::vector<Balance> balances(motions.size());
  const auto add = [&](double Balance::*sum, const Point<dim> &x, const unsigned int c,
                       const double load) {
    for (unsigned int j = 0; j < motions.size(); ++j) {
      const double work = load * motions[j].value(x, c);
      balances[j].*sum += work;
      // The normal of a curved side leaves traces of a load in the other components.
      balances[j].allowed += 1e-5 * std::abs(work) + 1e-9 * std::abs(load);
    }
  };
  FormRequest request;
  request.source = true;
  FormOutput<dim> output;
  for (auto grid = PatchGrid<dim>::on_cells(layout.map_of(k), layout.patches[k], n_gauss, 1);
       grid.next_block();) {
    form.compute(form_input(grid), request, output);
    for (unsigned int c = 0; c < space.n_components(); ++c)
      for (unsigned int q = 0; q < grid.size(); ++q)
        add(&Balance::source, grid.points()[q], c, output.source(c)[q] * grid.measure()[q]);
  }
  for (const Facet<dim> &facet : loaded_facets(layout, form, k)) {
    const auto grid = grid_on_facet(layout, facet, n_gauss);
    BoundaryOutput given = boundary_values_of(form, facet, grid);
    for (const unsigned int c : components_where(form, facet.partner, false))
      for (unsigned int q = 0; q < grid.size(); ++q)
        add(&Balance::flux, grid.points()[q], c,
            given.flux(c)[q] * grid.surface_measure(facet.side / 2, q));
  }
  for (const CornerLoad<dim> &corner : corner_loads(layout, form, k))
    add(&Balance::source, corner.point, corner.component, corner.value);
  return balances;
}

/// How much load the narrow features in a patch may hide from quadrature. Counts those that the
/// mesh misses.
template <int dim>
double hidden_load(const Patch<dim> &patch, const DataSurvey<dim> &survey, double &n_unresolved)
{
  double load = 0;
  for (const NarrowFeature<dim> &feature : survey.features)
    if (feature.role == Role::source || feature.role == Role::neumann) {
      const double unresolved = unresolved_share(feature, patch);
      n_unresolved += unresolved > 0 ? 1 : 0;
      load += feature.height * feature.measure *
              (3 * unresolved + 0.1 * share_in_patch(feature, patch));
    }
  return load;
}

/// As in `(0.6, 0, 0.8)`, without the traces of rounding in entries much smaller than `scale`.
template <int dim>
std::string tidy_vector(const Tensor<1, 3> &vector, const double scale)
{
  Point<dim> point;
  for (unsigned int d = 0; d < dim; ++d)
    point[d] = std::abs(vector[d]) > 1e-6 * scale ? vector[d] : 0;
  return in_brackets(point);
}

template <int dim>
std::string direction_name(const Tensor<1, 3> &vector)
{
  const Tensor<1, 3> unit = vector / vector.norm();
  for (unsigned int d = 0; d < dim; ++d)
    if (std::abs(unit[d]) > 1 - 1e-10)
      return {"xyz"[d]};
  return tidy_vector<dim>(unit, 1);
}

/// As in `translation along x` and `rotation about (0, 1)`.
template <int dim>
std::string motion_name(const Motion<dim> &motion)
{
  Tensor<1, 3> shift;
  Tensor<1, 3> centre;
  for (unsigned int d = 0; d < dim; ++d) {
    shift[d] = motion.shift[d];
    centre[d] = motion.centre[d];
  }
  if (!motion.turns())
    return "translation along " + direction_name<dim>(shift);
  const std::string point =
      tidy_vector<dim>(centre + cross_product_3d(motion.spin, shift) / motion.spin.norm_square(),
                       1 / motion.spin.norm());
  return dim == 2 ? "rotation about " + point
                  : "rotation about the axis along " + direction_name<dim>(motion.spin) +
                        " through " + point;
}

template <int dim>
std::string looseness(const MultiPatchSpace<dim> &space, const unsigned int piece)
{
  const std::vector<Motion<dim>> &motions = space.free_motions().of_piece(piece);
  std::string text = concatenate("nothing holds the body with patch ",
                                 space.free_motions().first_geometry_patch(piece), " against ");
  for (std::size_t j = 0; j < motions.size(); ++j)
    text += (j == 0 ? "" : j + 1 < motions.size() ? ", " : " and ") + motion_name(motions[j]);
  return text;
}

template <int dim>
[[noreturn]] void refuse_imbalance(const MultiPatchSpace<dim> &space, const unsigned int piece,
                                   const Motion<dim> &motion, const Balance &balance)
{
  const double sum = balance.source + balance.flux;
  if (space.free_motions().are_of_a_body()) {
    double length = 0;
    for (const double entry : motion.shift)
      length = std::hypot(length, entry);
    refuse_option("neumann", looseness(space, piece), ", and its loads do not balance: a net ",
                  motion.turns() ? "moment" : "force", " of ",
                  sum / (motion.turns() ? motion.spin.norm() : length), " drives the ",
                  motion_name(motion), "; prescribe a displacement that stops it");
  }
  const std::size_t c =
      std::max_element(motion.shift.begin(), motion.shift.end()) - motion.shift.begin();
  refuse_option("neumann", "the part of the domain with patch ",
                space.free_motions().first_geometry_patch(piece), " has no Dirichlet boundary",
                space.n_components() > 1 ? concatenate(" in component ", c) : "",
                ", so its data must balance, but the source integrates to ", balance.source,
                " and the boundary flux to ", balance.flux, ", an imbalance of ", sum,
                "; correct the data or make a side Dirichlet");
}
} // namespace

template <int dim>
bool check_balance(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                   const DataSurvey<dim> &survey)
{
  const FreeMotions<dim> &motions = space.free_motions();
  std::vector<std::size_t> starts = {0};
  for (unsigned int piece = 0; piece < motions.n_pieces(); ++piece) {
    starts.push_back(starts.back() + 3 * motions.of_piece(piece).size());
    if (!form.traits.linear && motions.of_piece(piece).back().turns())
      refuse_option("neumann", looseness(space, piece),
                    ", and a rotation can be removed only from "
                    "a linear problem; prescribe a displacement that stops it");
  }

  // The difference between two rules stands for the error, which singular data makes large.
  OwnedList<std::vector<Balance>> by_patch(space.owned_indices());
  space.layout().for_owned_patches([&](const unsigned int k) {
    if (motions.of_patch(k).empty())
      return;
    const std::vector<Balance> rough = integrate_loads(space, k, form, dim == 2 ? 6 : 4);
    by_patch[k] = integrate_loads(space, k, form, dim == 2 ? 13 : 7);
    for (unsigned int j = 0; j < rough.size(); ++j)
      by_patch[k][j].allowed += 3 * (std::abs(by_patch[k][j].source - rough[j].source) +
                                     std::abs(by_patch[k][j].flux - rough[j].flux));
  });
  std::vector<double> sums(starts.back());
  double n_unresolved = 0;
  for (const unsigned int k : space.owned_patches())
    for (unsigned int j = 0; j < by_patch[k].size(); ++j) {
      double *own = &sums[starts[motions.piece_of_patch(k)] + 3 * j];
      own[0] += by_patch[k][j].source;
      own[1] += by_patch[k][j].flux;
      own[2] += by_patch[k][j].allowed + hidden_load(space.patch(k), survey, n_unresolved);
    }
  sum_over_ranks(sums, space.communicator());
  for (unsigned int piece = 0; piece < motions.n_pieces(); ++piece)
    for (unsigned int j = 0; j < motions.of_piece(piece).size(); ++j)
      if (const double *own = &sums[starts[piece] + 3 * j]; std::abs(own[0] + own[1]) > own[2])
        refuse_imbalance(space, piece, motions.of_piece(piece)[j], {own[0], own[1], own[2]});
  return sum_over_ranks(n_unresolved, space.communicator()) == 0;
}

template <int dim>
std::vector<std::string> warn_of_removed_motions(const MultiPatchSpace<dim> &space)
{
  std::vector<std::string> warnings;
  for (unsigned int piece = 0;
       piece < space.free_motions().n_pieces() && space.free_motions().are_of_a_body(); ++piece)
    warnings.push_back(looseness(space, piece) +
                       "; its loads balance, so it was solved with its free rigid motions removed");
  return warnings;
}

template bool check_balance(const MultiPatchSpace<2> &, const WeakForm<2> &, const DataSurvey<2> &);
template bool check_balance(const MultiPatchSpace<3> &, const WeakForm<3> &, const DataSurvey<3> &);
template std::vector<std::string> warn_of_removed_motions(const MultiPatchSpace<2> &);
template std::vector<std::string> warn_of_removed_motions(const MultiPatchSpace<3> &);
} // namespace dealieti::internal
