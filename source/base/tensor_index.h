#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/exceptions.h>

#include <array>

namespace dealieti::internal
{
/// Numbers the items of a box, such as the B-splines of a patch, with the first direction fastest.
///
///     const TensorIndex<3> box({4, 5, 6});
///     for (const auto &at : box)
///       use(at[0], at[1], at[2], box(at));
template <int dim>
class TensorIndex
{
public:
  using Position = std::array<unsigned int, dim>;

  class Iterator
  {
  public:
    Iterator(const Position &extents, const unsigned int number) : extents(extents), number(number)
    {
    }

    const Position &operator*() const { return position; }

    bool operator!=(const Iterator &other) const { return number != other.number; }

    Iterator &operator++()
    {
      ++number;
      for (unsigned int d = 0; d < dim && ++position[d] == extents[d]; ++d)
        position[d] = 0;
      return *this;
    }

  private:
    Position extents;
    Position position{};
    unsigned int number;
  };

  explicit TensorIndex(const Position &extents) : extents(extents) {}

  /// A box with `n` items in each direction.
  static TensorIndex cube(const unsigned int n)
  {
    Position extents;
    extents.fill(n);
    return TensorIndex(extents);
  }

  unsigned int extent(const unsigned int direction) const { return extents[direction]; }

  /// How far apart the numbers of neighbours in a direction are.
  unsigned int stride(const unsigned int direction) const
  {
    unsigned int product = 1;
    for (unsigned int d = 0; d < direction; ++d)
      product *= extents[d];
    return product;
  }

  unsigned int size() const { return stride(dim); }

  /// The number of the item at a position.
  unsigned int operator()(const Position &position) const
  {
    unsigned int number = 0;
    for (unsigned int d = dim; d-- > 0;) {
      AssertIndexRange(position[d], extents[d]);
      number = number * extents[d] + position[d];
    }
    return number;
  }

  /// The position of the item with a number.
  Position position(unsigned int number) const
  {
    AssertIndexRange(number, size());
    Position result{};
    for (unsigned int d = 0; d < dim; number /= extents[d++])
      result[d] = number % extents[d];
    return result;
  }

  Iterator begin() const { return {extents, 0}; }

  Iterator end() const { return {extents, size()}; }

  /// The vertices, edges and faces of a box, and its inside, as positions: in each direction 0 is
  /// the lower end, 2 the upper end, and 1 all that lies between them.
  static TensorIndex parts() { return cube(3); }

  /// The position, among parts(), of a side: 2 d is t_d = 0, and 2 d + 1 is t_d = 1.
  static Position part_of_side(const unsigned int side)
  {
    Position part;
    part.fill(1);
    part[side / 2] = 2 * (side % 2);
    return part;
  }

private:
  Position extents;
};
} // namespace dealieti::internal
