#include "numerics/progress.h"

#include "base/communication.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
Progress::Progress(const Callback &callback, MPI_Comm communicator)
    : callback(callback), communicator(communicator),
      any_rank_listens(sum_over_ranks(callback ? 1 : 0, communicator) > 0)
{
}

void Progress::begin(const std::string &name)
{
  phase = name;
  report(0);
}

void Progress::report(const double done)
{
  if (any_rank_listens)
    call_back_collectively(communicator, [&] { report_alone(done); });
}

void Progress::report_alone(const double done)
{
  try {
    if (callback && !caught)
      callback(phase, done);
  } catch (...) {
    caught = std::current_exception();
    throw;
  }
}

void Progress::rethrow_if_callback_failed() const
{
  if (any_rank_listens && sum_over_ranks(caught ? 1 : 0, communicator) > 0)
    std::rethrow_exception(caught ? caught : std::current_exception());
}

SolverControl::State WatchedControl::check(const unsigned int step, const double residual)
{
  const State result = ReductionControl::check(step, residual);
  if (result == iterate && step > 0)
    progress.report(
        std::clamp(std::log(residual / initial_value()) / std::log(reduction()), 0.01, 0.99));
  return result;
}
} // namespace dealieti::internal
