#pragma once

#include "base/communication.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace dealieti::internal
{
/// This rank's entries of a vector. It belongs to neither of Trilinos' stacks, and reaches a
/// DistributedMatrix as a pointer. Unlike deal.II's vectors in a Debug build, it lets a diverging
/// iteration overflow, so that the caller can report that.
class DistributedVector
{
public:
  /// Zeros.
  DistributedVector(const std::size_t n_owned, MPI_Comm communicator)
      : entries(n_owned), communicator(communicator)
  {
  }

  double *begin() { return entries.data(); }

  double *end() { return entries.data() + entries.size(); }

  void fill(const double value) { std::fill(entries.begin(), entries.end(), value); }

  /// x += factor y.
  void add(const double factor, const DistributedVector &y)
  {
    for (std::size_t i = 0; i < entries.size(); ++i)
      entries[i] += factor * y.entries[i];
  }

  /// x = factor x + y.
  void sadd(const double factor, const DistributedVector &y)
  {
    for (std::size_t i = 0; i < entries.size(); ++i)
      entries[i] = factor * entries[i] + y.entries[i];
  }

  /// The inner product. Collective.
  double operator*(const DistributedVector &y) const
  {
    const double *const a = entries.data();
    const double *const b = y.entries.data();
    const std::size_t n = entries.size();
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = 0; i < n; ++i)
      sum += a[i] * b[i];
    return sum_over_ranks(sum, communicator);
  }

  /// Collective.
  double l2_norm() const
  {
    return std::sqrt(*this * *this);
  }

private:
  std::vector<double> entries;
  MPI_Comm communicator;
};
} // namespace dealieti::internal
