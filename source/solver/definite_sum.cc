#include "base/communication.h"
#include "lac/condensation.h"
#include "solver/coarse_solver.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/sparsity_pattern.h>

namespace dealieti::internal
{
void require_definite_sum(const unsigned int size, const std::vector<CoarseSolver::Block> &blocks,
                          MPI_Comm communicator)
{
  Message message;
  for (const auto &[unknowns, matrix] : blocks) {
    message.write_range(unknowns);
    matrix.write(message);
  }
  message = gather_on_first_rank(std::move(message), communicator);
  collectively(communicator, [&] {
    if (size == 0 || this_rank(communicator) > 0)
      return;
    std::vector<CoarseSolver::Block> all;
    DynamicSparsityPattern entries(size);
    while (!message.at_end()) {
      all.push_back({message.read_range<std::vector<unsigned int>>(), DenseMatrix(message)});
      for (const unsigned int row : all.back().unknowns)
        entries.add_entries(row, all.back().unknowns.begin(), all.back().unknowns.end());
    }
    SparsityPattern pattern;
    pattern.copy_from(entries);
    SparseMatrix<double> sum(pattern);
    for (const auto &[unknowns, matrix] : all)
      for (unsigned int j = 0; j < unknowns.size(); ++j)
        for (unsigned int i = 0; i < unknowns.size(); ++i)
          sum.add(unknowns[i], unknowns[j], (matrix(i, j) + matrix(j, i)) / 2);
    [[maybe_unused]] const Condensation factors(sum, {});
  });
}
} // namespace dealieti::internal
