#pragma once

#include "fe/fixed_entities.h"

#include <deal.IETI/fe/multi_patch_space.h>

#include <map>
#include <vector>

namespace dealieti::internal
{
/// The continuous functions on the circles of all rings, numbered alike on all ranks. Each is fixed
/// or primal, so that a ring adds no multipliers.
class RingFunctions
{
public:
  /// A B-spline whose coefficient is `sign` times the value of a function.
  struct Use
  {
    unsigned int function;
    int sign;
  };

  /// Those of a boundary facet, in the order of its parameter. Adds the ones that are new.
  std::vector<Use> add_facet(const PatchLayout<2> &layout, const FixedEntities &fixed,
                             const Facet<2> &facet);

  /// Gives a primal unknown to each that is not fixed, and adds those that the patches lack.
  void make_primal(const PatchLayout<2> &layout, const FixedEntities &fixed,
                   InterfaceConstraints &constraints);

  unsigned int size() const { return functions.size(); }

  bool is_fixed(const unsigned int function) const { return functions[function].is_fixed; }

  unsigned int unknown(const unsigned int function) const { return functions[function].unknown; }

  /// Their values in a function of the space, on all ranks. Collective.
  std::vector<double> gather(const PatchLayout<2> &layout, const VectorsView &vectors) const;

  /// Adds a load, which all ranks hold, to one patch for each function.
  void scatter(const PatchLayout<2> &layout, const std::vector<double> &load,
               OwnedVectors &vectors) const;

private:
  struct Function
  {
    /// One B-spline that it has.
    unsigned int patch;
    unsigned int dof;
    int sign;
    bool is_fixed;
    unsigned int unknown = numbers::invalid_unsigned_int;
  };

  Use add_vertex(const PatchLayout<2> &layout, const FixedEntities &fixed, unsigned int patch,
                 const Point<2> &parameter);

  std::vector<Function> functions;
  /// By entity.
  std::map<unsigned int, unsigned int> at_vertices;
};
} // namespace dealieti::internal
