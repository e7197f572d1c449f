#include "base/communication.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <exception>
#include <numeric>
#include <optional>

namespace dealieti::internal
{
namespace
{
/// What other ranks need to know to throw an exception like one that was caught here.
struct Failure
{
  enum class Kind
  {
    input,
    refinement,
    computation
  };

  Failure() = default;

  explicit Failure(const std::exception_ptr &caught)
  {
    try {
      std::rethrow_exception(caught);
    } catch (const ExcInvalidInput &error) {
      kind = Kind::input;
      text = error.what();
      option = error.option();
    } catch (const ExcRefinementLimit &error) {
      kind = Kind::refinement;
      text = error.what();
    } catch (const std::exception &error) {
      text = describe(error);
    } catch (...) {
      text = "an exception that is no std::exception was thrown";
    }
  }

  [[noreturn]] void raise() const
  {
    if (kind == Kind::input)
      throw ExcInvalidInput(text, option);
    if (kind == Kind::refinement)
      throw ExcRefinementLimit(text);
    throw ExcComputationFailed(text);
  }

  Kind kind = Kind::computation;
  std::string text;
  std::string option;
};

std::exception_ptr exception_from(const std::function<void()> &work)
{
  try {
    work();
  } catch (...) {
    return std::current_exception();
  }
  return nullptr;
}

/// The failure of the lowest rank that has one, and whether all ranks are past their callback.
std::pair<std::optional<Failure>, bool> agree_on_failure(const std::exception_ptr &caught,
                                                         const bool is_past_callback,
                                                         MPI_Comm communicator)
{
  const unsigned int nobody = n_ranks(communicator);
  std::array<unsigned int, 2> least = {caught ? this_rank(communicator) : nobody,
                                       is_past_callback ? 1U : 0U};
  const int status =
      MPI_Allreduce(MPI_IN_PLACE, least.data(), 2, MPI_UNSIGNED, MPI_MIN, communicator);
  AssertThrowMPI(status);
  if (least[0] == nobody)
    return {std::nullopt, least[1] == 1};
  Failure failure = caught ? Failure(caught) : Failure();
  failure.kind = Utilities::MPI::broadcast(communicator, failure.kind, least[0]);
  failure.text = Utilities::MPI::broadcast(communicator, failure.text, least[0]);
  failure.option = Utilities::MPI::broadcast(communicator, failure.option, least[0]);
  return {failure, least[1] == 1};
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

void unite_flags(std::vector<bool> &flags, MPI_Comm communicator)
{
  std::vector<unsigned char> bytes(flags.begin(), flags.end());
  const int status = MPI_Allreduce(MPI_IN_PLACE, bytes.data(), static_cast<int>(bytes.size()),
                                   MPI_UNSIGNED_CHAR, MPI_BOR, communicator);
  AssertThrowMPI(status);
  flags.assign(bytes.begin(), bytes.end());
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
  if (const auto failure = agree_on_failure(exception_from(work), false, communicator).first)
    failure->raise();
}

void call_back_collectively(MPI_Comm communicator, const std::function<void()> &callback)
{
  const std::exception_ptr caught = exception_from(callback);
  // Ranks that are still inside the callback hear of the failure there, and then come here.
  std::pair<std::optional<Failure>, bool> agreed;
  do
    agreed = agree_on_failure(caught, true, communicator);
  while (!agreed.second);
  if (caught)
    std::rethrow_exception(caught);
  if (agreed.first)
    agreed.first->raise();
}

Messages exchange(Messages outgoing, MPI_Comm communicator, const std::size_t part_size)
{
  if (n_ranks(communicator) == 1)
    return outgoing;
  const unsigned int own_rank = this_rank(communicator);
  // One more than the length, so that 0 stands for no message.
  std::vector<std::uint64_t> lengths(n_ranks(communicator));
  for (const auto &[rank, message] : outgoing)
    lengths[rank] = rank == own_rank ? 0 : message.size() + 1;
  int status =
      MPI_Alltoall(MPI_IN_PLACE, 1, MPI_UINT64_T, lengths.data(), 1, MPI_UINT64_T, communicator);
  AssertThrowMPI(status);

  Messages incoming;
  collectively(communicator, [&] {
    for (unsigned int rank = 0; rank < lengths.size(); ++rank)
      if (lengths[rank] > 0)
        incoming[rank] = Message(std::vector<double>(lengths[rank] - 1));
  });
  std::vector<MPI_Request> requests;
  const auto post = [&](Messages &messages, const auto &start_transfer) {
    constexpr int tag = 19471;
    for (auto &[rank, message] : messages)
      for (std::size_t first = 0; rank != own_rank && first < message.size(); first += part_size) {
        const int started = start_transfer(
            message.data() + first, static_cast<int>(std::min(part_size, message.size() - first)),
            MPI_DOUBLE, static_cast<int>(rank), tag, communicator, &requests.emplace_back());
        AssertThrowMPI(started);
      }
  };
  post(incoming, MPI_Irecv);
  post(outgoing, MPI_Isend);
  status = MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  AssertThrowMPI(status);
  incoming.insert(outgoing.extract(own_rank));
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
