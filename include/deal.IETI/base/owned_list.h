#pragma once

#include <deal.IETI/base/config.h>

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace dealieti
{
/// Those of the numbers from 0 to size() - 1 that one rank owns. It stores runs of consecutive
/// numbers, and so nothing for each patch.
///
///     const OwnedIndices owned(1000, {400, 401, 402});
///     owned.place(401); // 1
class OwnedIndices
{
public:
  /// All of `size` numbers.
  explicit OwnedIndices(const unsigned int size = 0) : n_all(size), runs{{size, 0}} {}

  /// The given numbers, which must rise.
  OwnedIndices(unsigned int size, const std::vector<unsigned int> &owned);

  /// The numbers k for which `owners[k]` is `rank`.
  static OwnedIndices of_rank(unsigned int rank, const std::vector<unsigned int> &owners);

  /// How many numbers all ranks have.
  unsigned int size() const { return n_all; }

  /// How many are owned.
  unsigned int n_owned() const { return runs.back().end - runs.back().n_skipped; }

  /// The place of k among the owned numbers, or n_owned() if it is not one of them.
  unsigned int place(const unsigned int k) const
  {
    const auto run = std::partition_point(runs.begin(), runs.end(),
                                          [k](const Run &other) { return other.end <= k; });
    const unsigned int n_before = run == runs.begin() ? 0 : run[-1].end - run[-1].n_skipped;
    return run != runs.end() && k >= n_before + run->n_skipped ? k - run->n_skipped : n_owned();
  }

  /// Adds the number size().
  void append(bool is_owned);

  /// Removes the numbers from `new_size` on.
  void truncate(unsigned int new_size);

private:
  struct Run
  {
    /// One past its last number.
    unsigned int end;
    /// The numbers before it that are not owned.
    unsigned int n_skipped;
  };

  unsigned int n_all;
  std::vector<Run> runs;
};

/// Reads a list by the numbers of the patches. A function that takes it accepts an OwnedList, and
/// without a copy also a `std::vector` with an entry for every patch.
///
///     double first_value(const ListView<Vector<double>> &u, unsigned int k) { return u[k][0]; }
template <typename Entry>
class ListView
{
public:
  /// The vector must outlive the view.
  ListView(const std::vector<Entry> &list) : owned(list.size()), viewed(&list) {}

  ListView(const ListView &) = delete;
  ListView &operator=(const ListView &) = delete;

  /// The number of patches on all ranks.
  std::size_t size() const { return owned.size(); }

  /// Whether there are no patches at all.
  bool empty() const { return size() == 0; }

  /// The numbers that have an entry.
  const OwnedIndices &indices() const { return owned; }

  /// The entry of patch k, or an empty one if another rank has it.
  const Entry &operator[](const unsigned int k) const
  {
    static const Entry none{};
    const unsigned int place = owned.place(k);
    return place < viewed->size() ? (*viewed)[place] : none;
  }

  /// A copy with an entry for every patch.
  operator std::vector<Entry>() const
  {
    std::vector<Entry> list(size());
    for (unsigned int k = 0; k < list.size(); ++k)
      if (owned.place(k) < viewed->size())
        list[k] = (*this)[k];
    return list;
  }

protected:
  /// @cond internal
  ListView(OwnedIndices owned, const std::vector<Entry> *viewed)
      : owned(std::move(owned)), viewed(viewed)
  {
  }

  OwnedIndices owned;
  /// @endcond

private:
  const std::vector<Entry> *viewed;
};

/// A list that goes by the numbers of all patches, and stores only the entries of this rank's.
///
///     OwnedList<double> areas(space.owned_indices());
///     for (const unsigned int k : space.owned_patches())
///       areas[k] = area_of(space.patch(k));
template <typename Entry>
class OwnedList : public ListView<Entry>
{
public:
  /// No patches.
  OwnedList() : OwnedList(OwnedIndices()) {}

  /// An empty entry for each owned number.
  explicit OwnedList(const OwnedIndices &indices)
      : ListView<Entry>(indices, &stored), stored(indices.n_owned())
  {
  }

  /// A copy.
  OwnedList(const OwnedList &other) : ListView<Entry>(other.owned, &stored), stored(other.stored) {}

  /// Leaves `other` without patches.
  OwnedList(OwnedList &&other) noexcept : OwnedList() { swap(other); }

  /// Takes the other list's place.
  OwnedList &operator=(OwnedList other) noexcept
  {
    swap(other);
    return *this;
  }

  using ListView<Entry>::operator[];

  /// The entry of patch k. Throws std::out_of_range if another rank has it.
  Entry &operator[](const unsigned int k) { return stored.at(this->owned.place(k)); }

  /// The first of this rank's entries, which come by rising number.
  auto begin() { return stored.begin(); }

  /// Past the last of them.
  auto end() { return stored.end(); }

  /// The same two, for reading.
  auto begin() const { return stored.begin(); }

  /// Past the last.
  auto end() const { return stored.end(); }

  /// Adds a patch, and keeps its entry if it `is_owned`.
  void append(const bool is_owned, Entry entry)
  {
    this->owned.append(is_owned);
    if (is_owned)
      stored.push_back(std::move(entry));
  }

  /// Removes the patches from `new_size` on.
  void truncate(const unsigned int new_size)
  {
    this->owned.truncate(new_size);
    stored.resize(this->owned.n_owned());
  }

private:
  void swap(OwnedList &other) noexcept
  {
    std::swap(this->owned, other.owned);
    stored.swap(other.stored);
  }

  std::vector<Entry> stored;
};
} // namespace dealieti
