#include "solver/coarse_rows.h"

#include "base/communication.h"
#include "base/threads.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// The first unknown of a rank when all have about as many.
unsigned int first_of(const unsigned int rank, const unsigned int size, const unsigned int n_ranks)
{
  return std::size_t{size} * rank / n_ranks;
}
} // namespace

void merge_repeats(CoarseRow &row)
{
  std::stable_sort(row.begin(), row.end(),
                   [](const auto &a, const auto &b) { return a.first < b.first; });
  std::size_t n_kept = 0;
  for (const auto &entry : row)
    if (n_kept > 0 && row[n_kept - 1].first == entry.first)
      row[n_kept - 1].second += entry.second;
    else
      row[n_kept++] = entry;
  row.resize(n_kept);
}

GhostExchange share_evenly(const unsigned int size, const std::vector<CoarseSolver::Block> &blocks,
                           MPI_Comm communicator)
{
  std::vector<unsigned int> used;
  for (const CoarseSolver::Block &block : blocks)
    used.insert(used.end(), block.unknowns.begin(), block.unknowns.end());
  const unsigned int rank = this_rank(communicator);
  return {first_of(rank + 1, size, n_ranks(communicator)) -
              first_of(rank, size, n_ranks(communicator)),
          std::move(used), communicator};
}

std::vector<CoarseRow> assemble_rows(const unsigned int size,
                                     const std::vector<CoarseSolver::Block> &blocks,
                                     const GhostExchange &unknowns,
                                     const std::vector<double> &scaling, MPI_Comm communicator)
{
  std::vector<CoarseRow> rows(unknowns.buffer_size());
  std::vector<unsigned int> slots;
  for (const auto &[indices, matrix] : blocks) {
    slots.resize(indices.size());
    std::transform(indices.begin(), indices.end(), slots.begin(),
                   [&](const unsigned int index) { return unknowns.slot(index); });
    for (unsigned int i = 0; i < slots.size(); ++i) {
      CoarseRow &row = rows[slots[i]];
      row.reserve(4 * slots.size());
      for (unsigned int j = 0; j < slots.size(); ++j)
        if (matrix(j, i) != 0 || i == j)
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
      CoarseRow &row = rows[unknowns.slot(message.read())];
      const unsigned int column = message.read();
      row.emplace_back(column, message.read<double>());
    }
  WorkList(rows.size()).run([&](const unsigned int i) { merge_repeats(rows[i]); });
  return rows;
}
} // namespace dealieti::internal
