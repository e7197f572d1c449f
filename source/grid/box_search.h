#pragma once

#include "grid/patch_shape.h"

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// Finds the boxes that a box touches, in logarithmic time.
class BoxSearch
{
public:
  explicit BoxSearch(const std::vector<Box> &boxes);

  /// Their indices, rising.
  std::vector<unsigned int> touching(const Box &box) const;

private:
  struct Tree;
  std::shared_ptr<const Tree> tree;
};
} // namespace dealieti::internal
