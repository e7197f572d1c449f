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
template <int dim>
using TreePoint = boost::geometry::model::point<double, dim, boost::geometry::cs::cartesian>;
template <int dim>
using TreeBox = boost::geometry::model::box<TreePoint<dim>>;
template <int dim>
using TreeEntry = std::pair<TreeBox<dim>, unsigned int>;
template <int dim>
using RTree = boost::geometry::index::rtree<TreeEntry<dim>, boost::geometry::index::linear<16>>;

template <int dim>
TreeBox<dim> to_tree_box(const Box<dim> &box)
{
  const auto &[low, high] = box;
  if constexpr (dim == 2)
    return {{low[0], low[1]}, {high[0], high[1]}};
  else
    return {{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}
} // namespace

template <int dim>
struct BoxSearch<dim>::Tree : RTree<dim>
{
  explicit Tree(const std::vector<TreeEntry<dim>> &entries) : RTree<dim>(entries) {}
};

template <int dim>
BoxSearch<dim>::BoxSearch(const std::vector<Box<dim>> &boxes)
{
  std::vector<TreeEntry<dim>> entries;
  for (unsigned int i = 0; i < boxes.size(); ++i)
    entries.emplace_back(to_tree_box(boxes[i]), i);
  tree = std::make_shared<const Tree>(entries);
}

template <int dim>
std::vector<unsigned int> BoxSearch<dim>::touching(const Box<dim> &box) const
{
  std::vector<TreeEntry<dim>> found;
  tree->query(boost::geometry::index::intersects(to_tree_box(box)), std::back_inserter(found));
  std::vector<unsigned int> indices(found.size());
  std::transform(found.begin(), found.end(), indices.begin(),
                 [](const TreeEntry<dim> &entry) { return entry.second; });
  std::sort(indices.begin(), indices.end());
  return indices;
}

template class BoxSearch<2>;
template class BoxSearch<3>;
} // namespace dealieti::internal
