#include "base/communication.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/mpi.h>

#include <numeric>

namespace dealieti::internal
{
namespace
{
enum class Failure
{
  input,
  refinement,
  computation
};

Failure classify(const std::exception &error)
{
  if (dynamic_cast<const ExcInvalidInput *>(&error) != nullptr)
    return Failure::input;
  return dynamic_cast<const ExcRefinementLimit *>(&error) != nullptr ? Failure::refinement
                                                                     : Failure::computation;
}

Message join(const std::vector<std::vector<double>> &parts)
{
  std::vector<double> all;
  for (const auto &part : parts)
    all.insert(all.end(), part.begin(), part.end());
  return Message(std::move(all));
}
} // namespace

unsigned int this_rank(MPI_Comm communicator)
{
  return Utilities::MPI::this_mpi_process(communicator);
}

unsigned int n_ranks(MPI_Comm communicator)
{
  return Utilities::MPI::n_mpi_processes(communicator);
}

void sum_over_ranks(std::vector<double> &values, MPI_Comm communicator)
{
  const int status = MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()),
                                   MPI_DOUBLE, MPI_SUM, communicator);
  AssertThrowMPI(status);
}

double sum_over_ranks(const double value, MPI_Comm communicator)
{
  return Utilities::MPI::sum(value, communicator);
}

unsigned int sum_over_lower_ranks(const unsigned int value, MPI_Comm communicator)
{
  unsigned int inclusive_sum = 0;
  const int status = MPI_Scan(&value, &inclusive_sum, 1, MPI_UNSIGNED, MPI_SUM, communicator);
  AssertThrowMPI(status);
  return inclusive_sum - value;
}

void collectively(MPI_Comm communicator, const std::function<void()> &work)
{
  const unsigned int nobody = n_ranks(communicator);
  unsigned int failed_rank = nobody;
  std::pair<Failure, std::string> failure;
  std::string option;
  try {
    work();
  } catch (const std::exception &error) {
    failed_rank = this_rank(communicator);
    failure = {classify(error), describe(error)};
    if (const auto *refusal = dynamic_cast<const ExcInvalidInput *>(&error))
      option = refusal->option();
  }
  failed_rank = Utilities::MPI::min(failed_rank, communicator);
  if (failed_rank == nobody)
    return;

  failure.first = Utilities::MPI::broadcast(communicator, failure.first, failed_rank);
  failure.second = Utilities::MPI::broadcast(communicator, failure.second, failed_rank);
  if (failure.first == Failure::input)
    throw ExcInvalidInput(failure.second,
                          Utilities::MPI::broadcast(communicator, option, failed_rank));
  if (failure.first == Failure::refinement)
    throw ExcRefinementLimit(failure.second);
  throw ExcComputationFailed(failure.second);
}

Messages exchange(Messages outgoing, MPI_Comm communicator)
{
  if (n_ranks(communicator) == 1)
    return outgoing;
  Messages incoming;
  std::map<unsigned int, std::vector<double>> sent;
  for (auto &[rank, message] : outgoing)
    if (rank == this_rank(communicator))
      incoming[rank] = std::move(message);
    else
      sent[rank] = message.release();
  for (auto &[rank, numbers] : Utilities::MPI::some_to_some(communicator, sent))
    incoming[rank] = Message(std::move(numbers));
  return incoming;
}

Message gather_on_all_ranks(Message message, MPI_Comm communicator)
{
  if (n_ranks(communicator) == 1)
    return message;
  return join(Utilities::MPI::all_gather(communicator, message.release()));
}

Message gather_on_first_rank(Message message, MPI_Comm communicator)
{
  Messages outgoing;
  outgoing[0] = std::move(message);
  std::vector<std::vector<double>> parts;
  for (auto &[rank, part] : exchange(std::move(outgoing), communicator))
    parts.push_back(part.release());
  return join(parts);
}
} // namespace dealieti::internal
