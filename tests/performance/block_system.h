#pragma once

#include "grid/patch_layout.h"
#include "lac/elimination_plan.h"
#include "numerics/form_assembly.h"
#include "performance/cholmod_solver.h"

#include <deal.IETI/fe/multi_patch_space.h>

#include <deal.II/base/index_set.h>

#include <algorithm>
#include <array>
#include <vector>

namespace dealieti
{
/// The global system of an elastic unit cube of n³ like patches that is clamped at x = 0. The three
/// unknowns of a B-spline follow each other, as multigrid for systems needs it.
class BlockSystem
{
public:
  /// The space must have all its patches on this rank.
  BlockSystem(const MultiPatchSpace<3> &space, const unsigned int n)
      : space(space), n(n), m(space.patch(0).knots[0].n_functions()), line(n * (m - 1) + 1),
        rows(3 * (line - 1) * line * line), load(rows.size())
  {
  }

  unsigned int global(const unsigned int k, const unsigned int i) const
  {
    const std::array<unsigned int, 3> at = position(k, i % (m * m * m));
    return at[0] == 0 ? fixed
                      : 3 * (at[0] - 1 + (line - 1) * (at[1] + line * at[2])) + i / (m * m * m);
  }

  /// Fills some rows, or only their part up to the diagonal.
  void assemble(const WeakForm<3> &form, const IndexSet &owned, const bool lower_triangle)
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
        SparseRows::value_type all = rows[row];
        for (const auto &[j, place] : entries)
          if (const unsigned int column = global(k, j);
              column <= (lower_triangle ? row : fixed - 1))
            all.emplace_back(column, local.matrix.values()[place]);
        rows[row] = merged(std::move(all));
      }
    }
  }

  /// The coefficients of the three translations and the three rotations, one after the other.
  std::vector<double> rigid_motions(const IndexSet &owned) const
  {
    const std::vector<double> greville = space.patch(0).knots[0].greville_points();
    const auto coordinate = [&](const unsigned int i) {
      const unsigned int patch = i / (m - 1);
      return (patch + greville[i % (m - 1)]) / n;
    };
    std::vector<double> motions;
    for (unsigned int motion = 0; motion < 6; ++motion)
      for (const auto row : owned) {
        const unsigned int c = row % 3;
        const unsigned int node = row / 3;
        const Point<3> x(coordinate(node % (line - 1) + 1), coordinate(node / (line - 1) % line),
                         coordinate(node / (line - 1) / line));
        const Tensor<1, 3> axis = Point<3>::unit_vector(motion % 3);
        motions.push_back(motion < 3 ? axis[c] : cross_product_3d(axis, x)[c]);
      }
    return motions;
  }

  static constexpr unsigned int fixed = -1;

private:
  std::array<unsigned int, 3> position(const unsigned int k, const unsigned int i) const
  {
    const unsigned int g = space.patch(k).geometry_patch;
    return {g % n * (m - 1) + i % m, g / n % n * (m - 1) + i / m % m,
            g / (n * n) * (m - 1) + i / (m * m)};
  }

  static SparseRows::value_type merged(SparseRows::value_type entries)
  {
    std::sort(entries.begin(), entries.end());
    std::size_t n_kept = 0;
    for (const auto &entry : entries)
      if (n_kept > 0 && entries[n_kept - 1].first == entry.first)
        entries[n_kept - 1].second += entry.second;
      else
        entries[n_kept++] = entry;
    return {entries.begin(), entries.begin() + n_kept};
  }

  const MultiPatchSpace<3> &space;
  /// The patches of the cube, the B-splines of a patch, and those of the cube, in one direction.
  unsigned int n;
  unsigned int m;
  unsigned int line;

public:
  SparseRows rows;
  std::vector<double> load;
};
} // namespace dealieti
