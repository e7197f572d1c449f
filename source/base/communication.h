#pragma once

#include <deal.IETI/base/config.h>

#include <mpi.h>

#include <cstddef>
#include <cstring>
#include <functional>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

namespace dealieti::internal
{
/// The number of this rank.
unsigned int this_rank(MPI_Comm communicator);

/// The number of ranks.
unsigned int n_ranks(MPI_Comm communicator);

/// Replaces each entry by its sum over the ranks.
void sum_over_ranks(std::vector<double> &values, MPI_Comm communicator);

/// The sum over the ranks.
double sum_over_ranks(double value, MPI_Comm communicator);

/// Sets each flag that is set on any rank.
void unite_flags(std::vector<bool> &flags, MPI_Comm communicator);

/// The sum over the ranks before this one.
unsigned int sum_over_lower_ranks(unsigned int value, MPI_Comm communicator);

/// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw the
/// exception of the lowest such rank, so none is left waiting.
void collectively(MPI_Comm communicator, const std::function<void()> &work);

/// The same for a caller's callback. A rank on which it threw gets its own exception back. It may
/// communicate, as long as each stretch of that begins with collectively(), which then throws.
void call_back_collectively(MPI_Comm communicator, const std::function<void()> &callback);

/// Numbers on their way to another rank, read in the order in which they were written.
class Message
{
public:
  Message() = default;

  explicit Message(std::vector<double> numbers) : numbers(std::move(numbers)) {}

  void write(const double number) { numbers.push_back(number); }

  /// Writes the length and then the entries.
  template <typename Range>
  void write_range(const Range &range)
  {
    write(static_cast<double>(range.size()));
    numbers.insert(numbers.end(), range.begin(), range.end());
  }

  /// Writes the bytes of objects that hold no pointers.
  template <typename Object>
  void write_objects(const std::vector<Object> &objects)
  {
    static_assert(std::is_trivially_destructible_v<Object>);
    write(static_cast<double>(objects.size()));
    const std::size_t first = numbers.size();
    numbers.resize(first + room_for(objects));
    if (!objects.empty())
      std::memcpy(&numbers[first], objects.data(), objects.size() * sizeof(Object));
  }

  template <typename Object>
  std::vector<Object> read_objects()
  {
    std::vector<Object> objects(read<std::size_t>());
    if (!objects.empty())
      std::memcpy(static_cast<void *>(objects.data()), &numbers[n_read],
                  objects.size() * sizeof(Object));
    n_read += room_for(objects);
    return objects;
  }

  template <typename Number = unsigned int>
  Number read()
  {
    return static_cast<Number>(numbers.at(n_read++));
  }

  template <typename Container = std::vector<double>>
  Container read_range()
  {
    const auto length = read<std::size_t>();
    const double *first = numbers.data() + n_read;
    n_read += length;
    return Container(first, first + length);
  }

  bool at_end() const { return n_read == numbers.size(); }

  std::size_t size() const { return numbers.size(); }

  double *data() { return numbers.data(); }

  std::vector<double> release() { return std::move(numbers); }

private:
  template <typename Object>
  static std::size_t room_for(const std::vector<Object> &objects)
  {
    return (objects.size() * sizeof(Object) + sizeof(double) - 1) / sizeof(double);
  }

  std::vector<double> numbers;
  std::size_t n_read = 0;
};

/// Messages by the rank they go to or come from.
using Messages = std::map<unsigned int, Message>;

/// Delivers every rank's messages, also those to itself. MPI counts in an `int`, so long ones
/// travel in parts of `part_size` numbers.
Messages exchange(Messages outgoing, MPI_Comm communicator, std::size_t part_size = 1U << 27);

/// The numbers of all ranks, joined in the order of the ranks.
Message gather_on_all_ranks(Message message, MPI_Comm communicator);

/// The numbers of all ranks, joined in the order of the ranks. Empty except on rank 0.
Message gather_on_first_rank(Message message, MPI_Comm communicator);

/// The same for objects that hold no pointers, through one of the two functions above.
template <typename Object>
std::vector<Object> gather_objects(Message (&gather)(Message, MPI_Comm),
                                   const std::vector<Object> &own, MPI_Comm communicator)
{
  Message message;
  message.write_objects(own);
  std::vector<Object> all;
  for (message = gather(std::move(message), communicator); !message.at_end();) {
    const std::vector<Object> of_one_rank = message.read_objects<Object>();
    all.insert(all.end(), of_one_rank.begin(), of_one_rank.end());
  }
  return all;
}
} // namespace dealieti::internal
