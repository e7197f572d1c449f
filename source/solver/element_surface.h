#pragma once

#include "grid/box_search.h"

#include <deal.IETI/solver/conforming_coupling.h>

#include <deal.II/base/point.h>
#include <deal.II/base/types.h>
#include <deal.II/dofs/dof_handler.h>

#include <map>
#include <vector>

namespace dealieti::internal
{
/// The boundary of a subdomain of ordinary finite elements, and what of it others share.
template <int dim>
struct ElementSurface
{
  /// The same node in another subdomain.
  struct Twin
  {
    unsigned int subdomain;
    unsigned int node;
    unsigned int dof;
    unsigned int pieces;
    bool is_fixed = false;
  };

  /// A function, or the centre of a face.
  struct Node
  {
    static constexpr unsigned int face_centre = numbers::invalid_unsigned_int;

    /// The twin in a subdomain, or null.
    const Twin *twin_in(unsigned int subdomain) const;

    Point<dim> point;
    /// Nodes are twins if they are within the tolerance of both.
    double tolerance;
    unsigned int component;
    unsigned int dof;
    /// Stands for the set of pieces that hold it. Cells are of one piece if faces connect them.
    unsigned int pieces = 0;
    bool hangs = false;
    bool is_fixed = false;
    /// By rising subdomain.
    std::vector<Twin> twins = {};
  };

  struct Face
  {
    typename DoFHandler<dim>::active_cell_iterator cell;
    unsigned int number;
    /// Among the nodes. The first of the functions are those on the vertices.
    unsigned int centre;
    std::vector<unsigned int> functions;
  };

  /// Refuses elements and triangulations that cannot be joined.
  explicit ElementSurface(const DoFHandler<dim> &dof_handler);

  const DoFHandler<dim> *dof_handler;
  std::vector<Node> nodes;
  std::vector<Face> faces;
  /// Holds the subdomain, with the tolerances of its nodes.
  Box<dim> box;
};

/// Those of this rank, by subdomain.
template <int dim>
using ElementSurfaces = std::map<unsigned int, ElementSurface<dim>>;

/// Finds the twins of all nodes, and refuses subdomains that overlap or do not match. Collective.
template <int dim>
void match_surfaces(ElementSurfaces<dim> &surfaces, const std::vector<unsigned int> &owners,
                    MPI_Comm communicator);

/// Marks the fixed nodes of matched surfaces, and lists the fixed functions, their copies and the
/// skeletons in `constraints`. Collective.
template <int dim>
void fix_functions(ElementSurfaces<dim> &surfaces, const FixedFunctions &fixed,
                   InterfaceConstraints &constraints);
} // namespace dealieti::internal
