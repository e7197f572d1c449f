#pragma once

#include "base/disjoint_sets.h"
#include "grid/patch_layout.h"
#include "lac/elimination_plan.h"
#include "numerics/form_assembly.h"
#include "performance/cholmod_solver.h"
#include "solver/coarse_rows.h"

#include <deal.IETI/fe/multi_patch_space.h>

#include <deal.II/base/index_set.h>

#include <algorithm>
#include <stdexcept>
#include <vector>

namespace dealieti
{
/// The global system of a mesh whose patches match, without its Dirichlet functions. The unknowns
/// of a B-spline follow each other, as multigrid for systems needs it.
template <int dim>
class ConformingSystem
{
public:
  /// The space must have one component, all its patches on this rank, and outlive this object.
  ConformingSystem(const MultiPatchSpace<dim> &space, const unsigned int n_components)
      : space(space), n_components(n_components)
  {
    // One more function stands for all that are fixed, and is class 0.
    offsets = {1};
    for (unsigned int k = 0; k < space.n_patches(); ++k)
      offsets.push_back(offsets.back() + space.patch(k).n_dofs());
    internal::DisjointSets sets(offsets.back());
    const InterfaceConstraints &constraints = space.interface_constraints();
    std::vector<unsigned int> at_vertices(constraints.n_primal);
    for (unsigned int k = 0; k < space.n_patches(); ++k) {
      for (const unsigned int i : constraints.subdomains[k].fixed_dofs)
        sets.join(0, offsets[k] + i);
      for (const auto &[unknown, weights] : constraints.subdomains[k].primal_constraints)
        if (const unsigned int own = offsets[k] + weights[0].first; weights.size() == 1)
          sets.join(at_vertices[unknown] > 0 ? at_vertices[unknown] : at_vertices[unknown] = own,
                    own);
    }
    for (const InterfaceConstraints::Interface &interface : constraints.interfaces)
      for (const InterfaceConstraints::Follower &follower : interface.followers)
        for (unsigned int i = 0; i < follower.dofs.size(); ++i)
          sets.join(offsets[follower.subdomain] + follower.dofs[i],
                    offsets[interface.master] + interface.dofs[sole_column(*follower.transfer, i)]);
    nodes = sets.classes();
    rows.resize(std::size_t{n_components} * *std::max_element(nodes.begin(), nodes.end()));
    load.resize(rows.size());
  }

  /// The row of unknown i of patch k, or `fixed`.
  unsigned int global(const unsigned int k, const unsigned int i) const
  {
    const unsigned int n = offsets[k + 1] - offsets[k];
    const unsigned int node = nodes[offsets[k] + i % n];
    return node == 0 ? fixed : n_components * (node - 1) + i / n;
  }

  /// Fills some rows, or only their part up to the diagonal.
  void assemble(const WeakForm<dim> &form, const IndexSet &owned, const bool lower_triangle)
  {
    internal::RowEntries entries;
    for (unsigned int k = 0; k < space.n_patches(); ++k) {
      const auto local =
          internal::assemble_by_sum_factorization(space.layout().map_of(k), space.patch(k), form);
      for (unsigned int i = 0; i < local.matrix.m(); ++i) {
        const unsigned int row = global(k, i);
        if (row == fixed || !owned.is_element(row))
          continue;
        load[row] += local.load[i];
        local.matrix.shape().list_row(i, entries);
        internal::CoarseRow all(rows[row].begin(), rows[row].end());
        for (const auto &[j, place] : entries)
          if (const unsigned int column = global(k, j);
              column <= (lower_triangle ? row : fixed - 1))
            all.emplace_back(column, local.matrix.values()[place]);
        internal::merge_repeats(all);
        rows[row] = {all.begin(), all.end()};
      }
    }
  }

  /// For each B-spline that is not fixed, the image of its Greville point.
  std::vector<Point<dim>> node_points() const
  {
    std::vector<Point<dim>> points(rows.size() / n_components + 1);
    for (unsigned int k = 0; k < space.n_patches(); ++k) {
      std::array<std::vector<double>, dim> greville;
      for (unsigned int d = 0; d < dim; ++d)
        greville[d] = space.patch(k).knots[d].greville_points();
      for (unsigned int i = 0; i < space.patch(k).n_dofs(); ++i) {
        Point<dim> parameter;
        for (unsigned int d = 0, rest = i; d < dim; rest /= greville[d++].size())
          parameter[d] = greville[d][rest % greville[d].size()];
        points[nodes[offsets[k] + i]] = space.layout().point(k, parameter);
      }
    }
    return {points.begin() + 1, points.end()};
  }

  static constexpr unsigned int fixed = -1;
  SparseRows rows;
  std::vector<double> load;

private:
  static unsigned int sole_column(const InterfaceConstraints::Transfer &e, const unsigned int row)
  {
    for (unsigned int j = e.row_starts[row]; j < e.row_starts[row + 1]; ++j)
      if (e.entries[j].second > 1 - 1e-9)
        return e.entries[j].first;
    throw std::runtime_error("the patches do not match");
  }

  const MultiPatchSpace<dim> &space;
  unsigned int n_components;
  std::vector<unsigned int> offsets;
  /// For each function of each patch, its class.
  std::vector<unsigned int> nodes;
};
} // namespace dealieti
