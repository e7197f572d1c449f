#pragma once

#include "grid/patch_shape.h"

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// Finds the boxes that a box touches, in logarithmic time.
template <int dim>
class BoxSearch
{
public:
  explicit BoxSearch(const std::vector<Box<dim>> &boxes);

  /// Their indices, rising.
  std::vector<unsigned int> touching(const Box<dim> &box) const;

private:
  struct Tree;
  std::shared_ptr<const Tree> tree;
};
} // namespace dealieti::internal
