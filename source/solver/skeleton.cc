#include "solver/skeleton.h"

#include "base/communication.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{

unsigned int row_of(const Skeleton::Subdomain &subdomain, const unsigned int dof)
{
  const Condensation &condensation = *subdomain.condensation;
  if (dof >= condensation.n_dofs() || condensation.skeleton_position(dof) >= subdomain.size())
    refuse("function ", dof, " of patch ", subdomain.number,
           " is constrained but not in its skeleton");
  return condensation.skeleton_position(dof);
}

std::vector<unsigned int> rows_of(const Skeleton::Subdomain &subdomain,
                                  std::vector<unsigned int> dofs)
{
  for (unsigned int &dof : dofs)
    dof = row_of(subdomain, dof);
  return dofs;
}

void set_constraints(Skeleton::Subdomain &subdomain, const Coupling &coupling)
{
  const Coupling::Subdomain &given = coupling.subdomains[subdomain.number];
  subdomain.fixed_rows = rows_of(subdomain, given.fixed_dofs);
  subdomain.constraints = DenseMatrix(given.primal_constraints.size(), subdomain.size());
  for (const Coupling::PrimalConstraint &constraint : given.primal_constraints) {
    if (constraint.unknown >= coupling.n_primal)
      refuse("patch ", subdomain.number, " uses primal unknown ", constraint.unknown, " of ",
             coupling.n_primal);
    for (const auto &[dof, weight] : constraint.weights)
      subdomain.constraints(subdomain.primal_unknowns.size(), row_of(subdomain, dof)) += weight;
    subdomain.primal_unknowns.push_back(constraint.unknown);
  }
}

void check_edge(const Coupling &coupling, const Coupling::Edge &edge, const unsigned int rank)
{
  if (edge.coarse.subdomain >= coupling.owners.size() ||
      coupling.owners[edge.coarse.subdomain] != rank || edge.coarse.dofs.size() < 2)
    refuse("an edge must be given on the rank of its coarse side, with both its ends");
  for (const Coupling::FineSide &side : edge.fine) {
    const BandedRows *matrix = side.interpolation ? &side.interpolation->matrix : nullptr;
    if (side.subdomain >= coupling.owners.size() || side.dofs.size() < 2 || matrix == nullptr ||
        matrix->n_rows() != side.dofs.size() ||
        side.interpolation->positions.size() != side.dofs.size() ||
        *std::max_element(matrix->first_column.begin(), matrix->first_column.end()) +
                matrix->width >
            edge.coarse.dofs.size())
      refuse("an edge of patch ", edge.coarse.subdomain,
             " has a fine side that does not fit its interpolation");
  }
}
} // namespace

ConstrainedInverse Skeleton::Subdomain::invert_where_free(DenseMatrix matrix,
                                                          DenseMatrix rows) const
{
  for (const unsigned int fixed : fixed_rows) {
    for (unsigned int i = 0; i < size(); ++i)
      matrix(i, fixed) = matrix(fixed, i) = i == fixed ? 1 : 0;
    std::fill_n(rows.column(fixed), rows.n_rows(), 0.);
  }
  ConstrainedInverse result(std::move(matrix), rows);
  for (const unsigned int fixed : fixed_rows)
    result.inverse(fixed, fixed) = 0;
  return result;
}

Skeleton::Skeleton(const Coupling &coupling,
                   const std::vector<std::shared_ptr<const Condensation>> &condensations)
    : communicator(coupling.communicator), owners(coupling.owners), index_of(owners.size())
{
  const unsigned int rank = this_rank(communicator);
  subdomains.reserve(std::count(owners.begin(), owners.end(), rank));
  for (unsigned int k = 0; k < owners.size(); ++k)
    if (owners[k] == rank) {
      index_of[k] = subdomains.size();
      Subdomain &subdomain = subdomains.emplace_back();
      subdomain.number = k;
      subdomain.index = index_of[k];
      subdomain.offset = size;
      subdomain.condensation = condensations[k];
      size += subdomain.size();
    }
  work_list = WorkList(count_to(subdomains.size()), [&](const unsigned int i) {
    return 100. + 1. * subdomains[i].size() * subdomains[i].size();
  });
  for_each_checked(
      [&](const Subdomain &subdomain) { set_constraints(subdomains[subdomain.index], coupling); });
  add_edges(coupling);
}

void Skeleton::add_edges(const Coupling &coupling)
{
  const unsigned int rank = this_rank(communicator);
  unsigned int n_owned = 0;
  collectively(communicator, [&] {
    for (const Coupling::Edge &given : coupling.edges) {
      check_edge(coupling, given, rank);
      Subdomain &subdomain = subdomains[index_of[given.coarse.subdomain]];
      Edge edge{rows_of(subdomain, given.coarse.dofs), static_cast<unsigned int>(interfaces.size()),
                0, n_owned, 0};
      for (const Coupling::FineSide &side : given.fine) {
        interfaces.push_back({side.subdomain, n_owned, side.interpolation});
        n_owned += interfaces.back().n_multipliers();
      }
      edge.end_interface = interfaces.size();
      edge.n_multipliers = n_owned - edge.first_multiplier;
      if (edge.n_multipliers > 0)
        subdomain.edges.push_back(std::move(edge));
    }
  });

  const unsigned int first_owned = sum_over_lower_ranks(n_owned, communicator);
  Messages outgoing;
  unsigned int interface = 0;
  for (const Coupling::Edge &given : coupling.edges)
    for (const Coupling::FineSide &side : given.fine) {
      if (side.dofs.size() > 2) {
        Message &message = outgoing[owners[side.subdomain]];
        message.write(side.subdomain);
        message.write_range(side.dofs);
        message.write(first_owned + interfaces[interface].first_multiplier);
        message.write(interface);
      }
      ++interface;
    }

  Messages incoming = exchange(std::move(outgoing), communicator);
  std::vector<unsigned int> used;
  collectively(communicator, [&] {
    for (auto &[sender, message] : incoming)
      while (!message.at_end()) {
        Subdomain &subdomain = subdomains[index_of[message.read()]];
        const FineSide &side = subdomain.fine_sides.emplace_back(
            FineSide{rows_of(subdomain, message.read_range<std::vector<unsigned int>>()),
                     message.read(), sender, message.read()});
        for (unsigned int i = 0; sender != rank && i + 2 < side.rows.size(); ++i)
          used.push_back(side.first_slot + i);
      }
  });
  multipliers = GhostExchange(n_owned, std::move(used), communicator);
  for (Subdomain &subdomain : subdomains)
    for (FineSide &side : subdomain.fine_sides)
      side.first_slot = multipliers.slot(side.first_slot);
  buffer.resize(multipliers.buffer_size());
}

void Skeleton::for_each(const std::function<void(const Subdomain &)> &work) const
{
  work_list.run([&](const unsigned int i) { work(subdomains[i]); });
}

void Skeleton::for_each_checked(const std::function<void(const Subdomain &)> &work) const
{
  collectively(communicator, [&] {
    for_each(
        [&](const Subdomain &subdomain) { on_patch(subdomain.number, [&] { work(subdomain); }); });
  });
}

void Skeleton::spread(std::vector<double> &w, const double *lambda,
                      const std::function<void(const Subdomain &, double *)> &finish) const
{
  const unsigned int n_owned = n_owned_multipliers();
  if (n_ranks(communicator) > 1) {
    std::copy_n(lambda, n_owned, buffer.begin());
    multipliers.update_ghosts(buffer);
    lambda = buffer.data();
  }
  for_each([&](const Subdomain &subdomain) {
    double *own = w.data() + subdomain.offset;
    std::fill_n(own, subdomain.size(), 0.);
    for (const FineSide &side : subdomain.fine_sides)
      for (unsigned int i = 1; i + 1 < side.rows.size(); ++i)
        own[side.rows[i]] = lambda[side.first_slot + i - 1];
    finish(subdomain, own);
  });
}

void Skeleton::collect(double *lambda, std::vector<double> &w,
                       const std::function<void(const Subdomain &, double *)> &prepare) const
{
  const bool is_shared = n_ranks(communicator) > 1;
  double *target = is_shared ? buffer.data() : lambda;
  if (is_shared)
    std::fill(buffer.begin(), buffer.end(), 0.);
  for_each([&](const Subdomain &subdomain) {
    double *own = w.data() + subdomain.offset;
    prepare(subdomain, own);
    for (const FineSide &side : subdomain.fine_sides)
      for (unsigned int i = 1; i + 1 < side.rows.size(); ++i)
        target[side.first_slot + i - 1] = own[side.rows[i]];
  });
  if (is_shared) {
    multipliers.add_to_owners(buffer);
    std::copy_n(buffer.begin(), n_owned_multipliers(), lambda);
  }
}

void Skeleton::add_interpolation(const Edge &edge, const double factor, const double *c,
                                 double *lambda) const
{
  for (unsigned int f = edge.first_interface; f < edge.end_interface; ++f) {
    const BandedRows &matrix = interfaces[f].interpolation->matrix;
    for (unsigned int i = 1; i + 1 < matrix.n_rows(); ++i)
      *lambda++ += factor * matrix.row_times(i, c);
  }
}

void Skeleton::add_transposed_interpolation(const Edge &edge, const double factor,
                                            const double *lambda, double *c) const
{
  for (unsigned int f = edge.first_interface; f < edge.end_interface; ++f) {
    const BandedRows &matrix = interfaces[f].interpolation->matrix;
    for (unsigned int i = 1; i + 1 < matrix.n_rows(); ++i, ++lambda)
      for (unsigned int j = 0; j < matrix.width; ++j)
        c[matrix.first_column[i] + j] += factor * matrix.row(i)[j] * *lambda;
  }
}

void Skeleton::subtract_on_coarse_sides(const Subdomain &subdomain, double *w,
                                        const double *lambda) const
{
  for (const Edge &edge : subdomain.edges) {
    SideValues values(edge.rows.size(), 0.);
    add_transposed_interpolation(edge, 1, lambda + edge.first_multiplier, values.data());
    for (unsigned int i = 0; i < values.size(); ++i)
      w[edge.rows[i]] -= values[i];
  }
}

void Skeleton::jump(double *lambda, std::vector<double> &w,
                    const std::function<void(const Subdomain &, double *)> &prepare) const
{
  collect(lambda, w, prepare);
  for_each([&](const Subdomain &subdomain) {
    for (const Edge &edge : subdomain.edges) {
      SideValues values(edge.rows.size());
      for (unsigned int i = 0; i < values.size(); ++i)
        values[i] = w[subdomain.offset + edge.rows[i]];
      add_interpolation(edge, -1, values.data(), lambda + edge.first_multiplier);
    }
  });
}
} // namespace dealieti::internal
