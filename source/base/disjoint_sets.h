#pragma once

#include "base/threads.h"

#include <boost/pending/disjoint_sets.hpp>

#include <vector>

namespace dealieti::internal
{
/// Classes of the numbers from 0 to n - 1, which start alone and are joined in pairs.
class DisjointSets
{
public:
  explicit DisjointSets(const unsigned int n) : size(n), sets(n) {}

  void join(const unsigned int a, const unsigned int b) { sets.union_set(a, b); }

  /// The class of each number. Classes count from 0 in the order of their lowest members.
  std::vector<unsigned int> classes()
  {
    std::vector<unsigned int> class_of_root(size, size);
    std::vector<unsigned int> result(size);
    unsigned int n_classes = 0;
    for (unsigned int i = 0; i < size; ++i) {
      unsigned int &number = class_of_root[sets.find_set(i)];
      if (number == size)
        number = n_classes++;
      result[i] = number;
    }
    return result;
  }

private:
  unsigned int size;
  boost::disjoint_sets_with_storage<> sets;
};
} // namespace dealieti::internal
