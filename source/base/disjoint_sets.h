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

/// Unknowns that are joined in pairs by u_a = ± u_b.
class SignedSets
{
public:
  explicit SignedSets(const unsigned int n) : sets(2 * n) {}

  void join(const unsigned int a, const unsigned int b, const int sign = 1)
  {
    // Number 2 a stands for u_a, and 2 a + 1 for -u_a.
    for (unsigned int i = 0; i < 2; ++i)
      sets.join(2 * a + i, 2 * b + (sign > 0 ? i : 1 - i));
  }

  /// A solution: 1 or -1 for each unknown, and 0 for those that equal their own negative.
  std::vector<int> signs()
  {
    const std::vector<unsigned int> classes = sets.classes();
    std::vector<int> result;
    for (std::size_t i = 0; i < classes.size(); i += 2)
      result.push_back(classes[i] == classes[i + 1] ? 0 : classes[i] < classes[i + 1] ? 1 : -1);
    return result;
  }

private:
  DisjointSets sets;
};
} // namespace dealieti::internal
