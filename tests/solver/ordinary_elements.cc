#include <gmock/gmock.h>

#include <deal.IETI/solver/conforming_coupling.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>

using namespace dealieti;

namespace
{
/// A grid of unit resistors, in which the potential i is fixed in the columns i = 0 and i = 3 n.
/// Its 3 × 2 subdomains of n × n squares meet the natural boundary above and below.
void expect_linear_potential(const unsigned int n, const SolverIETIDP::AdditionalData &data)
{
  const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
  const unsigned int row_length = 3 * n + 1;
  const unsigned int size = (n + 1) * (n + 1);
  DynamicSparsityPattern links(size);
  for (unsigned int a = 0; a < size; ++a)
    for (const unsigned int b : {a % (n + 1) < n ? a + 1 : a, a + n + 1 < size ? a + n + 1 : a}) {
      links.add(a, b);
      links.add(b, a);
    }
  SparsityPattern pattern;
  pattern.copy_from(links);

  std::vector<SparseMatrix<double>> matrices(6);
  std::vector<std::vector<types::global_dof_index>> global_dofs(6);
  std::vector<Vector<double>> load(6);
  std::vector<Vector<double>> solution(6);
  IndexSet fixed(row_length * (2 * n + 1));
  for (unsigned int k = rank; k < 6; k += Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD)) {
    matrices[k].reinit(pattern);
    for (const auto &link : pattern)
      if (link.row() != link.column()) {
        matrices[k].add(link.row(), link.column(), -1);
        matrices[k].add(link.row(), link.row(), 1);
      }
    load[k].reinit(size);
    solution[k].reinit(size);
    for (unsigned int a = 0; a < size; ++a) {
      const unsigned int i = k % 3 * n + a % (n + 1);
      global_dofs[k].push_back(i + row_length * (k / 3 * n + a / (n + 1)));
      if (i % (3 * n) == 0) {
        fixed.add_index(global_dofs[k].back());
        solution[k][a] = i;
      }
    }
  }

  ReductionControl control(100, 1e-13, 1e-12);
  SolverIETIDP solver(control, data);
  solver.initialize(make_conforming_coupling(global_dofs, fixed, MPI_COMM_WORLD), matrices);
  solver.solve(solution, load);
  for (unsigned int k = 0; k < 6; ++k)
    for (unsigned int a = 0; a < global_dofs[k].size(); ++a)
      EXPECT_NEAR(solution[k][a], global_dofs[k][a] % row_length, 1e-8);
}
} // namespace

TEST(ParallelOrdinaryElements, FixedValuesAndNaturalBoundariesWithEveryPreconditioner)
{
  using Preconditioner = SolverIETIDP::Preconditioner;
  for (const unsigned int n : {1, 2, 12}) {
    for (const auto kind :
         {Preconditioner::deluxe, Preconditioner::selection, Preconditioner::edge})
      expect_linear_potential(n, {kind});
    expect_linear_potential(n, {Preconditioner::deluxe, 1.5});
  }
}
