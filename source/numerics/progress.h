#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/lac/solver_control.h>

#include <mpi.h>

#include <exception>
#include <functional>
#include <string>

namespace dealieti::internal
{
/// Passes progress to a callback that some ranks may lack, and its exceptions to all ranks.
class Progress
{
public:
  using Callback = std::function<void(const std::string &, double)>;

  /// Collective. The callback must outlive this object.
  Progress(const Callback &callback, MPI_Comm communicator);

  /// Reports a new phase at 0. Collective.
  void begin(const std::string &name);

  /// Collective.
  void report(double done);

  /// For work inside collectively(), from one thread at a time.
  void report_alone(double done);

  /// For a handler that all ranks are in. If the callback has thrown on any rank, it throws on all:
  /// the callback's exception where there is one, and elsewhere the one being handled.
  void rethrow_if_callback_failed() const;

private:
  const Callback &callback;
  MPI_Comm communicator;
  bool any_rank_listens;
  std::string phase;
  std::exception_ptr caught;
};

/// Reports the residual on its way down as progress.
class WatchedControl : public ReductionControl
{
public:
  WatchedControl(const unsigned int max_steps, const double reduction, Progress &progress)
      : ReductionControl(max_steps, 0, reduction), progress(progress)
  {
  }

  State check(unsigned int step, double residual) override;

private:
  Progress &progress;
};
} // namespace dealieti::internal
