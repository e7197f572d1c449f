#include "solver/coarse_problem.h"

#include "base/threads.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
using Row = std::vector<std::pair<types::global_dof_index, double>>;

/// The first unknown of a rank when all have about as many.
unsigned int first_of(const unsigned int rank, const unsigned int size, const unsigned int n_ranks)
{
  return std::size_t{size} * rank / n_ranks;
}

void merge_repeats(Row &row)
{
  std::sort(row.begin(), row.end());
  std::size_t n_kept = 0;
  for (const auto &entry : row)
    if (n_kept > 0 && row[n_kept - 1].first == entry.first)
      row[n_kept - 1].second += entry.second;
    else
      row[n_kept++] = entry;
  row.resize(n_kept);
}

/// The scaled rows that this rank owns.
std::vector<Row> assemble_rows(const unsigned int size,
                               const std::vector<CoarseProblem::Block> &blocks,
                               const GhostExchange &unknowns, const std::vector<double> &scaling,
                               MPI_Comm communicator)
{
  std::vector<Row> rows(unknowns.buffer_size());
  std::vector<unsigned int> slots;
  for (const auto &[indices, matrix] : blocks) {
    slots.resize(indices.size());
    std::transform(indices.begin(), indices.end(), slots.begin(),
                   [&](const unsigned int index) { return unknowns.slot(index); });
    for (unsigned int i = 0; i < slots.size(); ++i) {
      Row &row = rows[slots[i]];
      row.reserve(4 * slots.size());
      for (unsigned int j = 0; j < slots.size(); ++j)
        row.emplace_back(indices[j], scaling[slots[i]] * matrix(j, i) * scaling[slots[j]]);
    }
  }

  Messages outgoing;
  unsigned int owner = 0;
  for (unsigned int slot = unknowns.n_owned(); slot < rows.size(); ++slot) {
    const unsigned int index = unknowns.index(slot);
    while (index >= first_of(owner + 1, size, n_ranks(communicator)))
      ++owner;
    merge_repeats(rows[slot]);
    for (const auto &[column, entry] : rows[slot])
      for (const double number : {1. * index, 1. * column, entry})
        outgoing[owner].write(number);
  }
  rows.resize(unknowns.n_owned());
  for (auto &[sender, message] : exchange(std::move(outgoing), communicator))
    while (!message.at_end()) {
      Row &row = rows[unknowns.slot(message.read())];
      const unsigned int column = message.read();
      row.emplace_back(column, message.read<double>());
    }
  WorkList(rows.size()).run([&](const unsigned int i) { merge_repeats(rows[i]); });
  return rows;
}

std::vector<unsigned int> row_lengths(const std::vector<Row> &rows)
{
  std::vector<unsigned int> lengths(rows.size());
  std::transform(rows.begin(), rows.end(), lengths.begin(),
                 [](const Row &row) { return row.size(); });
  return lengths;
}

constexpr const char *singular = "the primal problem is singular or indefinite; a part of the "
                                 "domain may lack a Dirichlet boundary";
} // namespace

struct CoarseProblem::Factors
{
  Factors(const IndexSet &owned, const std::vector<Row> &rows, const bool parallel,
          MPI_Comm communicator)
      : matrix(owned, communicator, row_lengths(rows)), solution(owned, communicator),
        load(solution), residual(solution),
        solver(control, TrilinosWrappers::SolverDirect::AdditionalData(
                            false, parallel ? "Amesos_Mumps" : "Amesos_Klu"))
  {
    std::vector<types::global_dof_index> columns;
    std::vector<double> entries;
    for (unsigned int i = 0; i < rows.size(); ++i) {
      columns.clear();
      entries.clear();
      for (const auto &[column, entry] : rows[i]) {
        columns.push_back(column);
        entries.push_back(entry);
      }
      matrix.set(owned.nth_index_in_set(i), columns, entries);
    }
    matrix.compress(VectorOperation::insert);
    const SerialBlasScope serial_blas;
    collectively(communicator, [&] {
      try {
        solver.initialize(matrix);
      } catch (const TrilinosWrappers::SolverDirect::ExcTrilinosError &) {
        fail(singular);
      }
    });
  }

  /// SolverDirect reports a zero residual whatever happened, so it is measured here.
  void solve()
  {
    const SerialBlasScope serial_blas;
    solver.solve(solution, load);
    const double error = matrix.residual(residual, solution, load);
    if (!(error <= 1e-8 * (load.l2_norm() + solution.l2_norm())))
      fail("the solver of the primal problem left a residual of ", error / load.l2_norm());
  }

  TrilinosWrappers::SparseMatrix matrix;
  TrilinosWrappers::MPI::Vector solution;
  TrilinosWrappers::MPI::Vector load;
  TrilinosWrappers::MPI::Vector residual;
  SolverControl control{1, 0, false, false};
  TrilinosWrappers::SolverDirect solver;
};

CoarseProblem::CoarseProblem(const unsigned int size, const std::vector<Block> &blocks,
                             const bool definite, const bool parallel, MPI_Comm communicator)
{
  const double start = MPI_Wtime();
  IndexSet owned(size);
  const unsigned int rank = this_rank(communicator);
  owned.add_range(first_of(rank, size, n_ranks(communicator)),
                  first_of(rank + 1, size, n_ranks(communicator)));
  std::vector<unsigned int> used;
  for (const Block &block : blocks)
    used.insert(used.end(), block.unknowns.begin(), block.unknowns.end());
  unknowns = GhostExchange(owned.n_elements(), std::move(used), communicator);
  if (size == 0)
    return;

  scaling.resize(unknowns.buffer_size());
  for (const Block &block : blocks)
    for (unsigned int i = 0; i < block.unknowns.size(); ++i)
      scaling[unknowns.slot(block.unknowns[i])] += std::abs(block.matrix(i, i));
  unknowns.add_to_owners(scaling);
  unknowns.update_ghosts(scaling);
  for (double &entry : scaling)
    entry = entry > 0 ? 1 / std::sqrt(entry) : 1;

  factors = std::make_unique<Factors>(
      owned, assemble_rows(size, blocks, unknowns, scaling, communicator), parallel, communicator);
  if (definite) {
    // An LU factorisation passes over a kernel by rounding. One step of inverse iteration finds it.
    factors->load = 1;
    factors->solve();
    if (!(factors->solution * factors->load > 1e-14 * factors->solution.norm_sqr()))
      fail(singular);
  }
  elapsed = MPI_Wtime() - start;
}

CoarseProblem::~CoarseProblem() = default;

void CoarseProblem::solve(std::vector<double> &buffer) const
{
  if (!factors)
    return;
  const double start = MPI_Wtime();
  unknowns.add_to_owners(buffer);
  const auto owned_end = scaling.begin() + unknowns.n_owned();
  std::transform(scaling.begin(), owned_end, buffer.begin(), factors->load.begin(),
                 std::multiplies<>());
  factors->solve();
  std::transform(scaling.begin(), owned_end, factors->solution.begin(), buffer.begin(),
                 std::multiplies<>());
  unknowns.update_ghosts(buffer);
  elapsed += MPI_Wtime() - start;
}
} // namespace dealieti::internal
