#pragma once

#include <cstddef>
#include <vector>

namespace dealieti::internal
{
/// Arrays of equal length in one allocation.
class Arrays
{
public:
  void resize(const unsigned int n_arrays, const std::size_t new_length)
  {
    length = new_length;
    numbers.resize(n_arrays * length);
  }

  double *operator[](const unsigned int i) { return numbers.data() + i * length; }

  const double *operator[](const unsigned int i) const { return numbers.data() + i * length; }

  std::size_t step() const { return length; }

private:
  std::size_t length = 0;
  std::vector<double> numbers;
};
} // namespace dealieti::internal
