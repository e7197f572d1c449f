#include "solver/distributed_matrix.h"

#include "base/communication.h"

#include <deal.II/base/index_set.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <Amesos.h>
#include <Teuchos_ParameterList.hpp>
#include <ml_MultiLevelPreconditioner.h>

#include <algorithm>

namespace dealieti::internal
{
struct DistributedMatrix::Storage
{
  Storage(const IndexSet &owned, const std::vector<unsigned int> &row_lengths,
          MPI_Comm communicator)
      : matrix(owned, communicator, row_lengths), argument(owned, communicator), image(argument)
  {
  }

  /// Has `work` turn `argument` into `image`.
  template <typename Work>
  void apply(double *result, const double *x, const Work &work)
  {
    std::copy_n(x, argument.end() - argument.begin(), argument.begin());
    work(image, argument);
    std::copy(image.begin(), image.end(), result);
  }

  TrilinosWrappers::SparseMatrix matrix;
  TrilinosWrappers::MPI::Vector argument;
  TrilinosWrappers::MPI::Vector image;
};

DistributedMatrix::DistributedMatrix(const std::vector<CoarseRow> &rows, MPI_Comm communicator)
{
  const unsigned int first = sum_over_lower_ranks(rows.size(), communicator);
  IndexSet owned(static_cast<unsigned int>(sum_over_ranks(rows.size(), communicator)));
  owned.add_range(first, first + rows.size());
  std::vector<unsigned int> lengths(rows.size());
  std::transform(rows.begin(), rows.end(), lengths.begin(),
                 [](const CoarseRow &row) { return row.size(); });
  storage = std::make_shared<Storage>(owned, lengths, communicator);
  std::vector<types::global_dof_index> columns;
  std::vector<double> entries;
  for (unsigned int i = 0; i < rows.size(); ++i) {
    columns.clear();
    entries.clear();
    for (const auto &[column, entry] : rows[i]) {
      columns.push_back(column);
      entries.push_back(entry);
    }
    if (!columns.empty())
      storage->matrix.set(first + i, columns, entries);
  }
  storage->matrix.compress(VectorOperation::insert);
}

void DistributedMatrix::vmult(double *result, const double *x) const
{
  storage->apply(result, x, [&](auto &to, const auto &from) { storage->matrix.vmult(to, from); });
}

DistributedMatrix::Operator DistributedMatrix::factor(const bool on_all_ranks) const
{
  struct Factors
  {
    Factors(std::shared_ptr<Storage> storage, const char *name)
        : storage(std::move(storage)),
          solver(control, TrilinosWrappers::SolverDirect::AdditionalData(false, name))
    {
    }

    std::shared_ptr<Storage> storage;
    SolverControl control{1, 0, false, false};
    TrilinosWrappers::SolverDirect solver;
  };

  const auto factors = std::make_shared<Factors>(
      storage, on_all_ranks && can_factor_on_all_ranks() ? "Amesos_Mumps" : "Amesos_Klu");
  factors->solver.initialize(storage->matrix);
  return [factors](double *result, const double *x) {
    factors->storage->apply(result, x,
                            [&](auto &to, const auto &from) { factors->solver.solve(to, from); });
  };
}

DistributedMatrix::Operator DistributedMatrix::multigrid_cycle(const DenseMatrix &motions) const
{
  struct Levels
  {
    std::shared_ptr<Storage> storage;
    std::vector<double> motions;
    TrilinosWrappers::PreconditionAMG cycle;
  };

  const auto levels = std::make_shared<Levels>();
  levels->storage = storage;
  Teuchos::ParameterList options;
  ML_Epetra::SetDefaults("SA", options);
  options.set("ML output", 0);
  options.set("aggregation: type", "Uncoupled");
  options.set("aggregation: threshold", motions.n_columns() > 0 ? 0. : aggregation_threshold);
  options.set("smoother: type", "Chebyshev");
  options.set("smoother: sweeps", 2);
  options.set("smoother: Chebyshev alpha", 10.);
  options.set("coarse: max size", 2000);
  options.set("initialize random seed", true);
  if (motions.n_columns() > 0) {
    // ML takes a null pointer for an error, even on a rank without rows.
    levels->motions.assign(motions.column(0), motions.column(motions.n_columns()));
    levels->motions.push_back(0);
    options.set("null space: type", "pre-computed");
    options.set("null space: dimension", static_cast<int>(motions.n_columns()));
    options.set("null space: vectors", levels->motions.data());
  }
  levels->cycle.initialize(storage->matrix, options);
  return [levels](double *result, const double *x) {
    levels->storage->apply(result, x,
                           [&](auto &to, const auto &from) { levels->cycle.vmult(to, from); });
  };
}

bool DistributedMatrix::can_factor_on_all_ranks()
{
  return Amesos().Query("Amesos_Mumps");
}
} // namespace dealieti::internal
