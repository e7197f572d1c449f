#pragma once

#include "base/communication.h"

#include <deal.IETI/fe/multi_patch_space.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/petsc_solver.h>
#include <deal.II/lac/petsc_sparse_matrix.h>
#include <deal.II/lac/petsc_vector.h>
#include <deal.II/lac/solver_cg.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace dealieti
{
inline double seconds_for(const std::function<void()> &work)
{
  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  work();
  return Utilities::MPI::max(MPI_Wtime() - start, MPI_COMM_WORLD);
}

/// Runs other solvers on a global system, and prints a row of a table for each. A `System` has
/// `rows`, `load`, and `global(patch, function)`, which is `fixed` or a row.
class PeerComparison
{
protected:
  /// The mean of the copies of each unknown.
  template <int dim, typename System>
  std::vector<double> joined(const MultiPatchSpace<dim> &space, const PatchVectors &solution,
                             const System &system) const
  {
    std::vector<double> x(owned.size());
    std::vector<double> n_copies(x.size());
    for (const unsigned int k : space.owned_patches())
      for (unsigned int i = 0; i < solution[k].size(); ++i)
        if (const unsigned int row = system.global(k, i); row != System::fixed) {
          x[row] += solution[k][i];
          ++n_copies[row];
        }
    internal::sum_over_ranks(x, MPI_COMM_WORLD);
    internal::sum_over_ranks(n_copies, MPI_COMM_WORLD);
    std::transform(x.begin(), x.end(), n_copies.begin(), x.begin(), std::divides<>());
    return x;
  }

  template <typename System>
  void list_entries(const System &system, DynamicSparsityPattern &pattern) const
  {
    pattern.reinit(owned.size(), owned.size(), owned);
    for (const auto i : owned)
      for (const auto &entry : system.rows[i])
        pattern.add(i, entry.first);
  }

  template <typename VectorType>
  double error(const VectorType &x) const
  {
    double difference = 0;
    double size = 0;
    for (const auto i : owned) {
      difference += std::pow(x[i] - reference[i], 2);
      size += std::pow(reference[i], 2);
    }
    return std::sqrt(Utilities::MPI::sum(difference, MPI_COMM_WORLD) /
                     Utilities::MPI::sum(size, MPI_COMM_WORLD));
  }

  void report(const std::string &solver, const double seconds, const unsigned int iterations,
              const double relative_error)
  {
    if (solver != "IETI-DP" && relative_error <= our_error)
      best_peer = std::min(best_peer, seconds);
    if (internal::this_rank(MPI_COMM_WORLD) == 0)
      std::printf("| %u | %zu | %u | %s | %.2f | %.1f | %u | %.1e%s |\n", degree,
                  std::size_t{owned.size()}, internal::n_ranks(MPI_COMM_WORLD), solver.c_str(),
                  seconds, seconds / our_seconds, iterations, relative_error,
                  relative_error <= our_error ? "" : ", given up");
  }

  template <typename System, typename Matrix, typename VectorType>
  void fill(const System &system, Matrix &matrix, VectorType &load, VectorType &exact) const
  {
    for (const auto i : owned) {
      std::vector<types::global_dof_index> columns;
      std::vector<double> entries;
      for (const auto &[column, entry] : system.rows[i]) {
        columns.push_back(column);
        entries.push_back(entry);
      }
      matrix.set(i, columns, entries);
      load[i] = system.load[i];
      exact[i] = reference[i];
    }
    matrix.compress(VectorOperation::insert);
    load.compress(VectorOperation::insert);
    exact.compress(VectorOperation::insert);
  }

  /// Gives up at one and a half times the best time of any peer so far.
  template <typename Preconditioner, typename Data, typename Matrix, typename VectorType>
  void run_multigrid(const std::string &name, const Data &data, const Matrix &matrix,
                     const VectorType &load, const VectorType &exact)
  {
    VectorType x(load);
    VectorType difference(load);
    x = 0;
    unsigned int n_steps = 0;
    const double seconds = seconds_for([&] {
      const double deadline = MPI_Wtime() + 1.5 * best_peer;
      Preconditioner preconditioner;
      preconditioner.initialize(matrix, data);
      IterationNumberControl control(100000, 0);
      SolverCG<VectorType> cg(control);
      struct Done
      {
      };
      cg.connect([&](const unsigned int step, double, const VectorType &iterate) {
        n_steps = step;
        difference = iterate;
        difference -= exact;
        if (difference.l2_norm() <= our_error * exact.l2_norm() ||
            Utilities::MPI::max(MPI_Wtime() - deadline, MPI_COMM_WORLD) > 0)
          throw Done();
        return SolverControl::iterate;
      });
      try {
        cg.solve(matrix, x, load, preconditioner);
      } catch (const Done &) {
        return;
      }
    });
    report(name, seconds, n_steps, difference.l2_norm() / exact.l2_norm());
  }

  void run_mumps(PETScWrappers::MPI::SparseMatrix &matrix, const PETScWrappers::MPI::Vector &load)
  {
    PETScWrappers::MPI::Vector x(load);
    SolverControl control;
    PETScWrappers::SparseDirectMUMPS mumps(control, MPI_COMM_WORLD);
    mumps.set_symmetric_mode(true);
    MatSetOption(matrix, MAT_SPD, PETSC_TRUE);
    const double seconds = seconds_for([&] { mumps.solve(matrix, x, load); });
    report("MUMPS", seconds, 0, error(std::as_const(x)));
  }

  unsigned int degree = 0;
  IndexSet owned;
  std::vector<double> reference;
  double our_seconds = 0;
  double our_error = 0;
  double best_peer = 1000;
};
} // namespace dealieti
