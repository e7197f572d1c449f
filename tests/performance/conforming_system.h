#pragma once

#include "base/disjoint_sets.h"
#include "grid/patch_layout.h"
#include "lac/elimination_plan.h"
#include "numerics/form_assembly.h"
#include "performance/cholmod_solver.h"

#include <deal.IETI/fe/multi_patch_space.h>

#include <map>

/// The global system of a mesh whose patches match, without its Dirichlet functions.
struct ConformingSystem
{
  /// The space must have all its patches on this rank.
  ConformingSystem(const dealieti::MultiPatchSpace<2> &space, const dealieti::WeakForm<2> &equation)
  {
    number_functions(space);
    dealieti::internal::RowEntries entries;
    for (unsigned int k = 0; k < space.n_patches(); ++k) {
      const auto local = dealieti::internal::assemble_by_sum_factorization(
          space.layout().map_of(k), space.patch(k), equation);
      for (unsigned int i = 0; i < local.matrix.m(); ++i)
        if (const unsigned int row = global(k, i); row != fixed) {
          load[row] += local.load[i];
          local.matrix.shape().list_row(i, entries);
          for (const auto &[j, place] : entries)
            if (global(k, j) != fixed)
              rows[row].emplace_back(global(k, j), local.matrix.values()[place]);
        }
    }
    for (auto &row : rows) {
      std::map<unsigned int, double> sums;
      for (const auto &[column, entry] : row)
        sums[column] += entry;
      row.assign(sums.begin(), sums.end());
    }
  }

  unsigned int global(const unsigned int k, const unsigned int i) const
  {
    return numbers[offsets[k] + i];
  }

  static constexpr unsigned int fixed = -1;
  SparseRows rows;
  std::vector<double> load;

private:
  void number_functions(const dealieti::MultiPatchSpace<2> &space)
  {
    // One more function stands for all that are fixed, and is class 0.
    offsets = {1};
    for (unsigned int k = 0; k < space.n_patches(); ++k)
      offsets.push_back(offsets.back() + space.patch(k).n_dofs());
    dealieti::internal::DisjointSets sets(offsets.back());
    for (unsigned int k = 0; k < space.n_patches(); ++k)
      for (const unsigned int i : space.coupling().subdomains[k].fixed_dofs)
        sets.join(0, offsets[k] + i);
    for (const auto &[coarse, fine] : space.coupling().edges) {
      const dealieti::BandedRows &matrix = fine.at(0).interpolation->matrix;
      for (unsigned int i = 0; i < matrix.n_rows(); ++i) {
        const double *one = std::max_element(matrix.row(i), matrix.row(i) + matrix.width);
        if (fine.size() > 1 || *one < 1 - 1e-9)
          throw std::runtime_error("the patches do not match");
        sets.join(offsets[fine[0].subdomain] + fine[0].dofs[i],
                  offsets[coarse.subdomain] +
                      coarse.dofs[matrix.first_column[i] + (one - matrix.row(i))]);
      }
    }
    numbers = sets.classes();
    rows.resize(*std::max_element(numbers.begin(), numbers.end()));
    load.resize(rows.size());
    for (unsigned int &number : numbers)
      --number;
  }

  std::vector<unsigned int> offsets;
  std::vector<unsigned int> numbers;
};
