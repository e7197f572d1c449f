#pragma once

#include "solver/coarse_solver.h"
#include "solver/distributed_matrix.h"

#include <vector>

namespace dealieti::internal
{
/// Sorts a row, and adds up the entries of each column in the order in which they came.
void merge_repeats(CoarseRow &row);

/// The layout in which all ranks own about as many unknowns.
GhostExchange share_evenly(unsigned int size, const std::vector<CoarseSolver::Block> &blocks,
                           MPI_Comm communicator);

/// This rank's rows of the sum of all ranks' blocks, for a layout from share_evenly(). Each row and
/// column is multiplied by the `scaling` of its slot.
std::vector<CoarseRow> assemble_rows(unsigned int size,
                                     const std::vector<CoarseSolver::Block> &blocks,
                                     const GhostExchange &unknowns,
                                     const std::vector<double> &scaling, MPI_Comm communicator);
} // namespace dealieti::internal
