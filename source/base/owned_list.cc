#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/base/owned_list.h>

namespace dealieti
{
OwnedIndices::OwnedIndices(const unsigned int size, const std::vector<unsigned int> &owned)
    : OwnedIndices()
{
  for (const unsigned int k : owned) {
    if (k < n_all || k >= size)
      internal::refuse("the owned numbers must rise and be below ", size, ", unlike ", k);
    n_all = k;
    append(true);
  }
  n_all = size;
}

OwnedIndices OwnedIndices::of_rank(const unsigned int rank, const std::vector<unsigned int> &owners)
{
  OwnedIndices indices;
  for (const unsigned int owner : owners)
    indices.append(owner == rank);
  return indices;
}

void OwnedIndices::append(const bool is_owned)
{
  if (is_owned && runs.back().end < n_all)
    runs.push_back({n_all, n_all - n_owned()});
  ++n_all;
  if (is_owned)
    runs.back().end = n_all;
}

void OwnedIndices::truncate(const unsigned int new_size)
{
  n_all = std::min(n_all, new_size);
  const auto begin_of_last = [&] {
    return runs.end()[-2].end - runs.end()[-2].n_skipped + runs.back().n_skipped;
  };
  while (runs.size() > 1 && begin_of_last() >= n_all)
    runs.pop_back();
  runs.back().end = std::min(runs.back().end, n_all);
}
} // namespace dealieti
