#include "base/communication.h"
#include "lac/sparse_cholesky.h"
#include "solver/coarse_solver.h"

#include <deal.IETI/base/exceptions.h>

#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// The symmetric part of the sum of the blocks, without the entries that are zero in each.
CompressedRows sum_blocks(const unsigned int size,
                          const std::vector<const CoarseSolver::Block *> &blocks)
{
  // For each unknown, the blocks that have it, and where.
  std::vector<std::size_t> first_use(size + 2);
  std::size_t most_entries = size;
  for (const CoarseSolver::Block *block : blocks) {
    for (const unsigned int unknown : block->unknowns)
      ++first_use[unknown + 2];
    most_entries += block->unknowns.size() * block->unknowns.size();
  }
  std::partial_sum(first_use.begin(), first_use.end(), first_use.begin());
  std::vector<std::pair<const CoarseSolver::Block *, unsigned int>> uses(first_use.back());
  for (const CoarseSolver::Block *block : blocks)
    for (unsigned int i = 0; i < block->unknowns.size(); ++i)
      uses[first_use[block->unknowns[i] + 1]++] = {block, i};

  CompressedRows sum;
  sum.columns.reserve(most_entries);
  sum.values.reserve(most_entries);
  // One past the latest entry of each column.
  std::vector<std::size_t> ends(size);
  for (unsigned int row = 0; row < size; ++row) {
    const auto add = [&, start = sum.columns.size()](const unsigned int column,
                                                     const double value) {
      if (ends[column] > start)
        sum.values[ends[column] - 1] += value;
      else {
        sum.columns.push_back(column);
        sum.values.push_back(value);
        ends[column] = sum.columns.size();
      }
    };
    add(row, 0);
    for (std::size_t use = first_use[row]; use < first_use[row + 1]; ++use) {
      const auto [block, i] = uses[use];
      for (unsigned int j = 0; j < block->unknowns.size(); ++j)
        if (const double value = (block->matrix(j, i) + block->matrix(i, j)) / 2; value != 0)
          add(block->unknowns[j], value);
    }
    sum.starts.push_back(sum.columns.size());
  }
  return sum;
}

/// Calls `work` on the first rank with the sum of all ranks' blocks. If it throws, all ranks do.
void with_whole_matrix(const unsigned int size, const std::vector<CoarseSolver::Block> &blocks,
                       MPI_Comm communicator,
                       const std::function<void(const CompressedRows &)> &work)
{
  const bool is_first = this_rank(communicator) == 0;
  Message message;
  if (!is_first)
    for (const auto &[unknowns, matrix] : blocks) {
      message.write_range(unknowns);
      matrix.write(message);
    }
  message = gather_on_first_rank(std::move(message), communicator);
  const auto sum = [&] {
    std::vector<CoarseSolver::Block> received;
    for (Message all = std::move(message); !all.at_end();)
      received.push_back({all.read_range<std::vector<unsigned int>>(), DenseMatrix(all)});
    std::vector<const CoarseSolver::Block *> terms;
    for (const auto *list : {&blocks, &std::as_const(received)})
      for (const CoarseSolver::Block &block : *list)
        terms.push_back(&block);
    return sum_blocks(size, terms);
  };
  collectively(communicator, [&] {
    if (is_first)
      work(sum());
  });
}

/// From one step of inverse iteration, on the matrix scaled to a unit diagonal.
double estimate_condition(const CompressedRows &matrix, const SparseCholesky &factors)
{
  std::vector<double> solution(matrix.size());
  for (unsigned int i = 0; i < matrix.size(); ++i)
    solution[i] = std::sqrt(matrix.diagonal(i));
  factors.solve(solution.data());
  double energy = 0;
  double squared_norm = 0;
  for (unsigned int i = 0; i < matrix.size(); ++i) {
    const double scaled = solution[i] * std::sqrt(matrix.diagonal(i));
    energy += scaled;
    squared_norm += scaled * scaled;
  }
  return matrix.size() > 0 ? squared_norm / energy : 1;
}

/// The first rank owns all unknowns.
class CholeskyCoarseSolver final : public CoarseSolver
{
public:
  CholeskyCoarseSolver(const unsigned int n_primal, const unsigned int n_modes,
                       const std::vector<Block> &blocks, MPI_Comm communicator,
                       const double most_condition)
      : size(n_primal + n_modes), is_definite(n_modes == 0)
  {
    const double start = MPI_Wtime();
    with_whole_matrix(size, blocks, communicator, [&](const CompressedRows &matrix) {
      factors = SparseCholesky::factor(matrix, is_definite ? 0 : n_primal);
      condition = factors && is_definite ? estimate_condition(matrix, *factors) : 1;
      // Rounding may leave a positive pivot in place of a zero.
      if (!(condition > 0 && condition < most_condition))
        factors.reset();
    });
    condition = sum_over_ranks(condition, communicator);
    is_factored = sum_over_ranks(factors ? 1 : 0, communicator) > 0;
    const bool is_first = this_rank(communicator) == 0;
    std::vector<unsigned int> used;
    if (!is_first)
      for (const Block &block : blocks)
        used.insert(used.end(), block.unknowns.begin(), block.unknowns.end());
    unknowns = GhostExchange(is_first ? size : 0, std::move(used), communicator);
    elapsed = MPI_Wtime() - start;
  }

  bool has_succeeded() const { return is_factored; }

  const GhostExchange &layout() const override { return unknowns; }

  void solve(std::vector<double> &buffer) const override
  {
    if (size == 0)
      return;
    const double start = MPI_Wtime();
    unknowns.add_to_owners(buffer);
    if (factors)
      factors->solve(buffer.data());
    unknowns.update_ghosts(buffer);
    elapsed += MPI_Wtime() - start;
  }

  double least_condition() const override { return condition; }

  double seconds() const override { return elapsed; }

  bool is_proven_definite() const override { return is_definite; }

private:
  unsigned int size;
  bool is_definite;
  bool is_factored = false;
  double condition = 0;
  GhostExchange unknowns;
  std::optional<SparseCholesky> factors;
  mutable double elapsed = 0;
};
} // namespace

std::unique_ptr<CoarseSolver> make_cholesky_solver(const unsigned int n_primal,
                                                   const unsigned int n_modes,
                                                   const std::vector<CoarseSolver::Block> &blocks,
                                                   MPI_Comm communicator,
                                                   const double most_condition)
{
  auto solver = std::make_unique<CholeskyCoarseSolver>(n_primal, n_modes, blocks, communicator,
                                                       most_condition);
  return solver->has_succeeded() ? std::move(solver) : nullptr;
}

void require_definite_sum(const unsigned int size, const std::vector<CoarseSolver::Block> &blocks,
                          MPI_Comm communicator)
{
  with_whole_matrix(size, blocks, communicator, [](const CompressedRows &matrix) {
    if (!SparseCholesky::factor(matrix))
      fail("the matrix is not positive definite");
  });
}
} // namespace dealieti::internal
