#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/function.h>

#include <map>
#include <memory>
#include <vector>

namespace dealieti
{
/// A function for each number of a patch in the Geometry, or for each boundary id.
///
/// The functions are called from several threads at a time, mostly through `value_list()`.
template <int dim>
class PiecewiseFunction
{
public:
  /// A shared function.
  using Pointer = std::shared_ptr<const Function<dim>>;

  /// No function anywhere.
  PiecewiseFunction() = default;

  /// A constant everywhere.
  PiecewiseFunction(const double value)
      : PiecewiseFunction(std::make_shared<Functions::ConstantFunction<dim>>(value))
  {
  }

  /// One function everywhere.
  template <typename FunctionType>
  PiecewiseFunction(std::shared_ptr<FunctionType> function) : elsewhere(std::move(function))
  {
  }

  /// Uses another function for the given numbers.
  void set(const std::vector<unsigned int> &numbers, const Pointer &function)
  {
    for (const unsigned int number : numbers)
      by_number[number] = function;
  }

  /// Uses a constant for the given numbers.
  void set(const std::vector<unsigned int> &numbers, const double value)
  {
    set(numbers, std::make_shared<Functions::ConstantFunction<dim>>(value));
  }

  /// The function for a number, or a null pointer.
  const Function<dim> *find(const unsigned int number) const
  {
    const auto found = by_number.find(number);
    return (found == by_number.end() ? elsewhere : found->second).get();
  }

  /// Whether `test` holds for one of the functions, which it gets by reference.
  template <typename Test>
  bool any_of(const Test &test) const
  {
    for (const auto &[number, function] : by_number)
      if (function && test(*function))
        return true;
    return elsewhere && test(*elsewhere);
  }

private:
  Pointer elsewhere;
  std::map<unsigned int, Pointer> by_number;
};
} // namespace dealieti
