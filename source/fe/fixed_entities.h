#pragma once

#include "grid/patch_layout.h"

#include <vector>

namespace dealieti::internal
{
/// Which components are prescribed on which entities of a layout, and by which boundary.
class FixedEntities
{
public:
  /// An entity is fixed if it, or its master, lies in a Dirichlet facet of any patch. One that
  /// vanishes is pinned.
  /// `is_dirichlet` has an entry for each boundary id and component, the component fastest.
  template <int dim>
  FixedEntities(const PatchLayout<dim> &layout, const std::vector<bool> &is_dirichlet,
                unsigned int n_components);

  /// Fixes a component to zero at the vertex that is the given part.
  void pin(const unsigned int entity, const unsigned int component, const unsigned int part)
  {
    sources[std::size_t{entity} * components + component] = {pinned, part};
  }

  unsigned int n_components() const { return components; }

  bool is_fixed(const unsigned int entity, const unsigned int component) const
  {
    return source(entity, component).boundary_id != unset;
  }

  /// The lowest boundary id that fixes it, and a part that lies on that boundary.
  struct Source
  {
    unsigned int boundary_id;
    unsigned int part;
  };

  /// The boundary id of an entity that is fixed to zero.
  static constexpr unsigned int pinned = numbers::invalid_unsigned_int - 1;

  const Source &source(const unsigned int entity, const unsigned int component) const
  {
    return sources[std::size_t{entity} * components + component];
  }

private:
  static constexpr unsigned int unset = numbers::invalid_unsigned_int;

  unsigned int components;
  std::vector<Source> sources;
};
} // namespace dealieti::internal
