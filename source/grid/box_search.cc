#include "grid/box_search.h"

#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <algorithm>

namespace dealieti::internal
{
namespace
{
using TreePoint = boost::geometry::model::point<double, 2, boost::geometry::cs::cartesian>;
using TreeBox = boost::geometry::model::box<TreePoint>;
using Entry = std::pair<TreeBox, unsigned int>;

TreeBox convert(const Box &box)
{
  return {{box.first[0], box.first[1]}, {box.second[0], box.second[1]}};
}
} // namespace

struct BoxSearch::Tree : boost::geometry::index::rtree<Entry, boost::geometry::index::linear<16>>
{
  using rtree::rtree;
};

BoxSearch::BoxSearch(const std::vector<Box> &boxes)
{
  std::vector<Entry> entries;
  for (unsigned int i = 0; i < boxes.size(); ++i)
    entries.emplace_back(convert(boxes[i]), i);
  tree = std::make_shared<const Tree>(entries);
}

std::vector<unsigned int> BoxSearch::touching(const Box &box) const
{
  std::vector<Entry> found;
  tree->query(boost::geometry::index::intersects(convert(box)), std::back_inserter(found));
  std::vector<unsigned int> indices(found.size());
  std::transform(found.begin(), found.end(), indices.begin(),
                 [](const Entry &entry) { return entry.second; });
  std::sort(indices.begin(), indices.end());
  return indices;
}
} // namespace dealieti::internal
