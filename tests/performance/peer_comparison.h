#pragma once

#include "base/communication.h"
#include "performance/conforming_system.h"

#include <deal.IETI/numerics/adaptive_solver.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/petsc_solver.h>
#include <deal.II/lac/petsc_sparse_matrix.h>
#include <deal.II/lac/petsc_vector.h>
#include <deal.II/lac/solver_cg.h>

#include <malloc.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <future>
#include <memory>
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

/// The choice of a command line among the peers.
struct PeerChoice
{
  bool is_valid() const
  {
    return name == "all" || name == "none" || name == "cholmod" || name == "mumps" ||
           name == "ml" || name == "boomeramg" || name == "multigrid";
  }

  bool wants(const std::string &peer) const
  {
    return name == peer || name == "all" ||
           (name == "multigrid" && (peer == "ml" || peer == "boomeramg"));
  }

  std::string name;
};

/// Solves a form by IETI-DP and its global system by other solvers, and prints a row of a table for
/// each. Assembly and the conversion to each solver's format are not counted.
template <int dim>
class PeerComparison
{
protected:
  /// The spaces are those of one mesh: shared among the ranks, and whole with one component. A peer
  /// that takes much longer than `seconds` may give up.
  PeerComparison(std::shared_ptr<const WeakForm<dim>> form, MultiPatchSpace<dim> space,
                 MultiPatchSpace<dim> whole_space, const double seconds)
      : form(std::move(form)), space(std::move(space)), whole_space(std::move(whole_space)),
        system(this->whole_space, this->space.n_components()), limit(seconds), best_peer(seconds)
  {
    const unsigned int n = this->space.n_components();
    owned = Utilities::MPI::create_evenly_distributed_partitioning(MPI_COMM_WORLD,
                                                                   system.rows.size() / n)
                .tensor_product(complete_index_set(n));
  }

  /// The mean time of several runs. A solve to 1e-13 gives the reference for all errors.
  void run_ieti(const unsigned int n_runs)
  {
    std::vector<PatchMatrix> matrices(space.n_patches());
    PatchVectors load = space.make_vectors();
    PatchVectors solution = space.make_vectors();
    space.layout().for_owned_patches([&](const unsigned int k) {
      auto local =
          internal::assemble_by_sum_factorization(space.layout().map_of(k), space.patch(k), *form);
      matrices[k] = std::move(local.matrix);
      load[k] = local.load;
    });
    for (unsigned int run = 1; run <= n_runs; ++run) {
      ReductionControl control(1000, 0, 1e-8);
      SolverIETIDP solver(control, typename AdaptiveSolver<dim>::AdditionalData().solver);
      our_seconds += seconds_for([&] {
                       solver.initialize(space.interface_constraints(), matrices);
                       solver.solve(solution, load);
                     }) /
                     n_runs;
      if (run < n_runs)
        continue;
      const unsigned int iterations = control.last_step();
      const std::vector<double> x = joined(solution);
      control.set_reduction(1e-13);
      solver.solve(solution, load);
      reference = joined(solution);
      our_error = error(x);
      report("IETI-DP", our_seconds, iterations, our_error);
    }
  }

  /// The mean of the copies of each unknown.
  std::vector<double> joined(const PatchVectors &solution) const
  {
    std::vector<double> x(owned.size());
    std::vector<double> n_copies(x.size());
    for (const unsigned int k : space.owned_patches())
      for (unsigned int i = 0; i < solution[k].size(); ++i)
        if (const unsigned int row = system.global(k, i); row != system.fixed) {
          x[row] += solution[k][i];
          ++n_copies[row];
        }
    internal::sum_over_ranks(x, MPI_COMM_WORLD);
    internal::sum_over_ranks(n_copies, MPI_COMM_WORLD);
    std::transform(x.begin(), x.end(), n_copies.begin(), x.begin(), std::divides<>());
    return x;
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
    if (internal::this_rank(MPI_COMM_WORLD) > 0)
      return;
    std::printf("| %u | %zu | %u | %s | %.3f | %.1f | %u | %.1e%s |\n", space.patch(0).degree(),
                std::size_t{owned.size()}, internal::n_ranks(MPI_COMM_WORLD), solver.c_str(),
                seconds, seconds / our_seconds, iterations, relative_error,
                relative_error <= our_error ? "" : ", given up");
    std::fflush(stdout);
  }

  /// Leaves the memory to the peer.
  void release_system()
  {
    system.rows = SparseRows(system.rows.size());
    std::fill(system.load.begin(), system.load.end(), 0.);
    malloc_trim(0);
  }

  /// Assembles the system into a peer's matrix, which `reinit` gives its pattern.
  template <typename Matrix, typename VectorType, typename Reinit>
  void hand_over(Matrix &matrix, VectorType &load, VectorType &exact, const Reinit &reinit)
  {
    system.assemble(*form, owned, false);
    {
      DynamicSparsityPattern pattern(owned.size(), owned.size(), owned);
      for (const auto i : owned)
        for (const auto &entry : system.rows[i])
          pattern.add(i, entry.first);
      reinit(pattern);
    }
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
    release_system();
  }

  /// A direct solver cannot be interrupted, so one that passes the limit ends the program.
  double seconds_or_exit(const char *solver, const std::function<void()> &work) const
  {
    std::promise<void> done;
    const std::future<void> watch = std::async(std::launch::async, [&, end = done.get_future()] {
      if (end.wait_for(std::chrono::duration<double>(1.5 * limit)) == std::future_status::ready)
        return;
      std::printf("| %u | %zu | | %s | over %.1f | over %.1f | | |\n", space.patch(0).degree(),
                  std::size_t{owned.size()}, solver, 1.5 * limit, 1.5 * limit / our_seconds);
      std::fflush(stdout);
      std::_Exit(0);
    });
    // Its destructor also ends the watch if the solver throws.
    const std::promise<void> finished = std::move(done);
    return seconds_for(work);
  }

  /// It has threads, but no ranks.
  void run_cholmod(const bool only_amd)
  {
    if (internal::n_ranks(MPI_COMM_WORLD) > 1)
      return;
    system.assemble(*form, owned, true);
    CholmodSolver cholmod(system.rows);
    std::vector<double> x = system.load;
    release_system();
    const double seconds = seconds_or_exit("CHOLMOD", [&] { cholmod.solve(x.data(), only_amd); });
    report(only_amd ? "CHOLMOD, AMD" : "CHOLMOD", seconds, 0, error(x));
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
    const double seconds = seconds_or_exit("MUMPS", [&] { mumps.solve(matrix, x, load); });
    report("MUMPS", seconds, 0, error(std::as_const(x)));
  }

  const std::shared_ptr<const WeakForm<dim>> form;
  const MultiPatchSpace<dim> space;
  const MultiPatchSpace<dim> whole_space;
  ConformingSystem<dim> system;
  IndexSet owned;
  std::vector<double> reference;
  double our_seconds = 0;
  double our_error = 0;
  double limit;
  double best_peer;
};
} // namespace dealieti
