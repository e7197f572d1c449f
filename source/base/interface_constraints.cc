#include "base/communication.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/base/interface_constraints.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace dealieti
{
namespace
{
using internal::refuse;

template <typename Constraints>
void check_owners(const Constraints &constraints)
{
  if (constraints.subdomains.size() != constraints.owners.size())
    refuse("there are ", constraints.subdomains.size(), " subdomains for ",
           constraints.owners.size(), " owners; both lists need an entry for every subdomain");
  const unsigned int n_ranks = internal::n_ranks(constraints.communicator);
  for (const unsigned int owner : constraints.owners)
    if (owner >= n_ranks)
      refuse("an owner is rank ", owner, ", but owners must be below the number of ranks, ",
             n_ranks);
}

void check_master(const std::vector<unsigned int> &owners, const unsigned int master,
                  const unsigned int rank)
{
  if (master >= owners.size())
    refuse("the coarse side or master of an interface is on subdomain ", master, " of ",
           owners.size());
  if (owners[master] != rank)
    refuse("an edge or interface must be given on the rank of its coarse side or master, which for "
           "subdomain ",
           master, " is rank ", owners[master]);
}

void check_coarse_side(const Coupling::Edge &edge, const Coupling::Subdomain &subdomain)
{
  const auto &[number, dofs] = edge.coarse;
  if (dofs.size() < 2)
    refuse("an edge of subdomain ", number, " must list both ends of its coarse side");
  for (const unsigned int end : {dofs.front(), dofs.back()}) {
    bool is_held = false;
    for (const Coupling::PrimalConstraint &constraint : subdomain.primal_constraints)
      for (const auto &weight : constraint.weights)
        is_held = is_held || weight.first == end;
    if (!is_held && std::count(subdomain.fixed_dofs.begin(), subdomain.fixed_dofs.end(), end) == 0)
      refuse("function ", end, " of subdomain ", number,
             " ends a side, and so must be fixed or primal");
  }
}

void check_fine_side(const Coupling::Edge &edge, const Coupling::FineSide &side)
{
  const auto broken = [&](const auto &...rule) {
    refuse("an edge of patch ", edge.coarse.subdomain,
           " has a fine side that does not fit its interpolation: ", rule...);
  };
  if (side.dofs.size() < 2)
    broken("a side must list both its ends");
  if (!side.interpolation)
    broken("it has none");
  const auto &[matrix, positions] = *side.interpolation;
  if (matrix.n_rows() != side.dofs.size() || positions.size() != side.dofs.size())
    broken("E and the positions must have a row for each of its ", side.dofs.size(), " functions");
  if (matrix.width == 0 || matrix.entries.size() != std::size_t{matrix.width} * matrix.n_rows())
    broken("E must have `width` entries in each row, and at least one");
  for (const std::size_t first : matrix.first_column)
    if (first + matrix.width > edge.coarse.dofs.size())
      broken("the columns of E must be among the ", edge.coarse.dofs.size(), " coarse functions");
}

/// The inner rows, with the columns of the coarse side's two ends moved behind the others.
InterfaceConstraints::Transfer inner_rows(const Coupling::Interpolation &interpolation,
                                          const unsigned int n_columns)
{
  const auto &[matrix, positions] = interpolation;
  InterfaceConstraints::Transfer transfer;
  for (unsigned int i = 1; i + 1 < matrix.n_rows(); ++i) {
    for (unsigned int j = 0; j < matrix.width; ++j)
      if (const unsigned int column = matrix.first_column[i] + j; matrix.row(i)[j] != 0)
        transfer.entries.emplace_back(column == 0 ? n_columns - 2
                                                  : column - (column + 1 < n_columns ? 1 : 0),
                                      matrix.row(i)[j]);
    transfer.row_starts.push_back(transfer.entries.size());
    transfer.positions.push_back(positions[i]);
  }
  return transfer;
}

void check_transfer(const InterfaceConstraints::Interface &interface,
                    const InterfaceConstraints::Transfer &transfer)
{
  const std::vector<unsigned int> &starts = transfer.row_starts;
  if (starts.front() != 0 || !std::is_sorted(starts.begin(), starts.end()) ||
      starts.back() != transfer.entries.size())
    refuse("on an interface of subdomain ", interface.master,
           ", the row starts of E must rise from 0 to the number of entries");
  for (const auto &[column, weight] : transfer.entries)
    if (column >= interface.dofs.size() || !std::isfinite(weight))
      refuse("on an interface of subdomain ", interface.master,
             ", the entries of E must be finite, and in the columns of its ", interface.dofs.size(),
             " functions");
}

void check_interfaces(const InterfaceConstraints &constraints)
{
  const unsigned int rank = internal::this_rank(constraints.communicator);
  // For each matrix, the fewest columns with which it has passed.
  std::map<const void *, std::size_t> checked;
  for (const InterfaceConstraints::Interface &interface : constraints.interfaces) {
    check_master(constraints.owners, interface.master, rank);
    if (interface.n_own > interface.dofs.size() || interface.stage > 1)
      refuse("an interface of subdomain ", interface.master,
             " must list all its own functions, and be of stage 0 or 1");
    for (const auto &[subdomain, dofs, transfer, ends] : interface.followers) {
      if (subdomain >= constraints.owners.size())
        refuse("a fine side or follower is on subdomain ", subdomain, " of ",
               constraints.owners.size());
      if (!transfer || transfer->row_starts.size() != dofs.size() + 1 ||
          (ends && transfer->positions.size() != dofs.size()))
        refuse("on an interface of subdomain ", interface.master,
               ", E and its positions must have a row for each function of the follower");
      const auto [entry, is_new] = checked.try_emplace(transfer.get(), interface.dofs.size());
      if (is_new || interface.dofs.size() < entry->second)
        check_transfer(interface, *transfer);
      entry->second = std::min(entry->second, interface.dofs.size());
    }
  }
}
} // namespace

InterfaceConstraints::InterfaceConstraints(const Coupling &coupling)
    : communicator(coupling.communicator), owners(coupling.owners), n_primal(coupling.n_primal),
      subdomains(OwnedIndices::of_rank(internal::this_rank(communicator), owners))
{
  check_owners(coupling);
  const unsigned int rank = internal::this_rank(communicator);
  for (unsigned int k = 0; k < owners.size(); ++k)
    if (owners[k] == rank)
      subdomains[k] = {coupling.subdomains[k], {}};

  std::map<std::pair<const void *, std::size_t>, std::shared_ptr<const Transfer>> transfers;
  interfaces.reserve(coupling.edges.size());
  for (const Coupling::Edge &edge : coupling.edges) {
    check_master(owners, edge.coarse.subdomain, rank);
    check_coarse_side(edge, subdomains[edge.coarse.subdomain]);
    Interface &interface = interfaces.emplace_back();
    interface.master = edge.coarse.subdomain;
    interface.dofs = edge.coarse.dofs;
    std::rotate(interface.dofs.begin(), interface.dofs.begin() + 1, interface.dofs.end() - 1);
    interface.n_own = interface.dofs.size() - 2;
    interface.holds_primal_values = true;
    for (const Coupling::FineSide &side : edge.fine) {
      check_fine_side(edge, side);
      auto &transfer = transfers[{side.interpolation.get(), interface.dofs.size()}];
      if (!transfer)
        transfer = std::make_shared<const Transfer>(
            inner_rows(*side.interpolation, interface.dofs.size()));
      interface.followers.push_back({side.subdomain,
                                     {side.dofs.begin() + 1, side.dofs.end() - 1},
                                     transfer,
                                     std::array{side.dofs.front(), side.dofs.back()}});
    }
  }
}

void InterfaceConstraints::check() const
{
  unsigned int digest = n_primal;
  for (const unsigned int owner : owners)
    digest = 1000003 * digest + owner + 1;
  if (Utilities::MPI::min(digest, communicator) != Utilities::MPI::max(digest, communicator))
    refuse("the owners and the number of primal unknowns must be the same on all ranks");

  internal::collectively(communicator, [this] {
    check_owners(*this);
    check_interfaces(*this);
    const unsigned int rank = internal::this_rank(communicator);
    for (unsigned int k = 0; k < owners.size(); ++k)
      for (unsigned int i = 0; owners[k] == rank && i < subdomains[k].primal_constraints.size();
           ++i) {
        const auto &[unknown, weights] = subdomains[k].primal_constraints[i];
        if (unknown >= n_primal)
          refuse("patch ", k, " uses primal unknown ", unknown, " of ", n_primal);
        const auto is_finite = [](const auto &weight) { return std::isfinite(weight.second); };
        if (weights.empty() || !std::all_of(weights.begin(), weights.end(), is_finite))
          refuse("a primal constraint of patch ", k, " must have weights, and finite ones");
      }
  });
}
} // namespace dealieti
