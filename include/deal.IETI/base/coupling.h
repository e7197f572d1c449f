#pragma once

#include <deal.IETI/base/banded_rows.h>

#include <mpi.h>

#include <memory>
#include <utility>
#include <vector>

namespace dealieti
{
/// How subdomains with one component are joined along curves. It converts to the more general
/// InterfaceConstraints, which refuse it if it breaks one of the rules below.
///
/// Each subdomain numbers its own functions from 0. MultiPatchSpace makes the coupling of spline
/// patches, and make_conforming_coupling() that of ordinary finite elements.
struct Coupling
{
  /// A combination of a subdomain's coefficients that equals a global primal unknown.
  struct PrimalConstraint
  {
    /// The number of the primal unknown.
    unsigned int unknown;
    /// The functions, each with its weight.
    std::vector<std::pair<unsigned int, double>> weights;
  };

  /// The constraints on one subdomain.
  struct Subdomain
  {
    /// Each function that is fixed, in a primal constraint or on an edge, once.
    std::vector<unsigned int> skeleton_dofs;
    /// The functions with Dirichlet values.
    std::vector<unsigned int> fixed_dofs;
    /// Independent constraints that make the subdomain's matrix definite.
    std::vector<PrimalConstraint> primal_constraints;
  };

  /// The functions of one subdomain along a curve, in order. The first and the last are fixed or
  /// primal. The others are neither, and lie on no other side.
  struct Side
  {
    /// The number of the subdomain.
    unsigned int subdomain;
    /// Its functions.
    std::vector<unsigned int> dofs;
  };

  /// How a fine side follows its coarse side: u_fine = E u_coarse. The first and last row are
  /// left to the primal constraints, and each other row gets a Lagrange multiplier.
  struct Interpolation
  {
    /// E.
    BandedRows matrix;
    /// The coefficients, on the fine side, of a function that grows evenly from 0 to 1.
    std::vector<double> positions;
  };

  /// A side whose coefficients follow from those of a coarse side.
  struct FineSide : Side
  {
    /// How they follow.
    std::shared_ptr<const Interpolation> interpolation;
  };

  /// A coarse side with all the fine sides that lie on it.
  struct Edge
  {
    /// The coarse side.
    Side coarse;
    /// The fine sides.
    std::vector<FineSide> fine;
  };

  /// The ranks that share the subdomains.
  MPI_Comm communicator = MPI_COMM_SELF;
  /// The rank that holds each subdomain. The same on all ranks.
  std::vector<unsigned int> owners;
  /// The number of primal unknowns. The same on all ranks.
  unsigned int n_primal = 0;
  /// One entry for each subdomain. Only those of this rank are read.
  std::vector<Subdomain> subdomains;
  /// The edges whose coarse side is on this rank.
  std::vector<Edge> edges;
};
} // namespace dealieti
