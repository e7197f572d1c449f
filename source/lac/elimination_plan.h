#pragma once

#include "lac/sliver_factor.h"

#include <cstddef>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace dealieti::internal
{
/// A node of a nested dissection: a separator, or a part too small to be cut.
struct DissectionNode
{
  std::vector<unsigned int> dofs;
  /// The nodes of the parts that it separates.
  std::vector<unsigned int> children;
};

/// Nodes with each after its children, and the root last.
using Dissection = std::vector<DissectionNode>;

/// The entries of a row: the column of each, and where the matrix stores its value.
using RowEntries = std::vector<std::pair<unsigned int, std::size_t>>;

/// Replaces its second argument by the entries of a row.
using MatrixGraph = std::function<void(unsigned int row, RowEntries &)>;

/// All index work of a multifrontal Cholesky factorisation that stops before the skeleton.
/// Matrices of one pattern share it.
struct EliminationPlan
{
  /// Consecutive rows of an update that are consecutive in the parent's front too.
  struct Run
  {
    unsigned int begin;
    unsigned int end;
    unsigned int begin_in_parent;
  };

  /// A dense matrix in which one node's functions are eliminated.
  struct Front
  {
    /// The pivots, and then the later functions that they are coupled to.
    std::vector<unsigned int> dofs;
    unsigned int n_pivots = 0;
    /// Pairs of a place among the matrix's values and the place of that value in the panel.
    std::vector<std::pair<unsigned int, unsigned int>> entries;
    std::vector<unsigned int> children;
    std::vector<Run> runs;
    std::size_t factor_offset = 0;
    std::size_t update_offset = 0;

    unsigned int update_size() const { return dofs.size() - n_pivots; }

    /// The length of its panel's columns.
    std::size_t height() const { return SliverFactor::panel_height(n_pivots, update_size()); }

    /// Its factor, at a given place.
    SliverFactor factor(double *data) const { return {data, n_pivots, update_size()}; }
  };

  /// `dissection` holds each function that is not in `skeleton_dofs`. The first `n_detached` of
  /// those take no part in the elimination, and have zeros in S.
  EliminationPlan(unsigned int n_dofs, const MatrixGraph &graph, const Dissection &dissection,
                  const std::vector<unsigned int> &skeleton_dofs, unsigned int n_detached = 0);

  const std::vector<unsigned int> &skeleton_dofs() const { return fronts.back().dofs; }

  /// The same fronts without their rows on the skeleton, which factor A_II alone for far less. It
  /// is made at the first call, from any thread.
  const EliminationPlan &interior() const;

  /// An entry in the column of a function on the skeleton, and where the matrix stores it.
  struct BorderEntry
  {
    unsigned int dof;
    unsigned int skeleton_dof;
    unsigned int place;
  };

  /// The entries that no front has: those of detached functions, or in an interior() A_IΓ.
  std::vector<BorderEntry> border;
  /// Children first. The last front is the skeleton: it is assembled and not factored.
  std::vector<Front> fronts;
  /// When each function is eliminated. The skeleton comes last.
  std::vector<unsigned int> order;
  std::size_t factor_size = 0;
  /// The most numbers that one front's panel or factor takes, and those of the waiting updates.
  std::size_t largest_panel = 0;
  std::size_t workspace_size = 0;
  /// Additions and multiplications in one factorisation.
  double n_operations = 0;

private:
  EliminationPlan() = default;

  /// Finds the places of the panels and updates, and counts the work.
  void lay_out();

  struct Interior
  {
    std::once_flag is_made;
    std::shared_ptr<const EliminationPlan> plan;
  };

  std::unique_ptr<Interior> known_interior = std::make_unique<Interior>();
};
} // namespace dealieti::internal
