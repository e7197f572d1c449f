#pragma once

#include "job.h"

#include <memory>

namespace dealieti::internal
{
/// Solves one job after another, each from the mesh and the solution of the last where it can. All
/// functions are collective.
template <int dim>
class SweepSolver
{
public:
  /// What a step took.
  struct Step
  {
    /// Of its last cycle, but with the time and Newton's steps of all.
    CycleResult result;
    unsigned int n_cycles = 0;
    bool is_afresh = false;
    AdaptiveOutcome outcome;
  };

  explicit SweepSolver(MPI_Comm communicator) : communicator(communicator) {}

  Step solve(std::shared_ptr<const Job<dim>> next);

  /// With the solution of the last step.
  const AdaptiveSolver<dim> &solver() const { return *adaptive; }

private:
  bool can_keep_mesh(const Job<dim> &next) const;
  bool go_on(Step &step);
  void start_afresh(Step &step);
  void run(Step &step);

  MPI_Comm communicator;
  std::shared_ptr<const Job<dim>> job;
  std::unique_ptr<PatchMesh<dim>> mesh;
  std::unique_ptr<AdaptiveSolver<dim>> adaptive;
  /// How the last step that started afresh ended. The estimate is 0 if it met a tolerance.
  std::size_t fresh_dofs = 0;
  double fresh_relative_estimate = 0;
};
} // namespace dealieti::internal
