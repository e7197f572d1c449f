#include "solver/distributed_matrix.h"

#include <deal.IETI/base/exceptions.h>

#include <Amesos2.hpp>
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

#include <algorithm>

namespace dealieti::internal
{
namespace
{
using Teuchos::RCP;
using Teuchos::rcp;
using TpetraMap = Tpetra::Map<>;
using TpetraMatrix = Tpetra::CrsMatrix<double>;
using TpetraVectors = Tpetra::MultiVector<double>;

void copy_to_column(const double *values, TpetraVectors &vectors, const unsigned int j)
{
  std::copy_n(values, vectors.getLocalLength(), vectors.getDataNonConst(j).getRawPtr());
}
} // namespace

struct DistributedMatrix::Storage
{
  /// Has `work` turn `argument` into `image`.
  template <typename Work>
  void apply(double *result, const double *x, const Work &work)
  {
    copy_to_column(x, *argument, 0);
    work();
    std::copy_n(image->getData(0).getRawPtr(), image->getLocalLength(), result);
  }

  RCP<TpetraMatrix> matrix;
  RCP<TpetraVectors> argument;
  RCP<TpetraVectors> image;
};

DistributedMatrix::DistributedMatrix(const std::vector<CoarseRow> &rows, MPI_Comm communicator)
    : storage(std::make_shared<Storage>())
{
  const RCP<const TpetraMap> map =
      rcp(new TpetraMap(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), rows.size(), 0,
                        rcp(new Teuchos::MpiComm<int>(communicator))));
  std::vector<std::size_t> lengths(rows.size());
  std::transform(rows.begin(), rows.end(), lengths.begin(),
                 [](const CoarseRow &row) { return row.size(); });
  storage->matrix = rcp(new TpetraMatrix(map, Teuchos::ArrayView<const std::size_t>(lengths)));
  std::vector<TpetraMap::global_ordinal_type> columns;
  std::vector<double> entries;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    columns.clear();
    entries.clear();
    for (const auto &[column, entry] : rows[i]) {
      columns.push_back(column);
      entries.push_back(entry);
    }
    storage->matrix->insertGlobalValues(map->getGlobalElement(static_cast<int>(i)),
                                        static_cast<int>(columns.size()), entries.data(),
                                        columns.data());
  }
  storage->matrix->fillComplete();
  storage->argument = rcp(new TpetraVectors(map, 1));
  storage->image = rcp(new TpetraVectors(map, 1));
}

void DistributedMatrix::vmult(double *result, const double *x) const
{
  storage->apply(result, x, [&] { storage->matrix->apply(*storage->argument, *storage->image); });
}

DistributedMatrix::Operator DistributedMatrix::factor(const bool on_all_ranks) const
{
  const auto solver = Amesos2::create<TpetraMatrix, TpetraVectors>(
      on_all_ranks && can_factor_on_all_ranks() ? "MUMPS" : "KLU2", storage->matrix, storage->image,
      storage->argument);
  solver->symbolicFactorization().numericFactorization();
  return [solver, storage = storage](double *result, const double *x) {
    storage->apply(result, x, [&] { solver->solve(); });
  };
}

DistributedMatrix::Operator DistributedMatrix::multigrid_cycle(const DenseMatrix &motions) const
{
  Teuchos::ParameterList options;
  options.set("verbosity", "none");
  options.set("multigrid algorithm", "sa");
  options.set("aggregation: drop tol", motions.n_columns() > 0 ? 0. : aggregation_threshold);
  options.set("smoother: type", "CHEBYSHEV");
  options.sublist("smoother: params").set("chebyshev: degree", 2);
  options.sublist("smoother: params").set("chebyshev: ratio eigenvalue", 10.);
  options.set("coarse: max size", 2000);
  if (motions.n_columns() > 0) {
    // The motions must be independent on each aggregate.
    options.set("aggregation: min agg size", static_cast<int>(motions.n_columns()));
    const RCP<TpetraVectors> vectors =
        rcp(new TpetraVectors(storage->matrix->getRowMap(), motions.n_columns()));
    for (unsigned int j = 0; j < motions.n_columns(); ++j)
      copy_to_column(motions.column(j), *vectors, j);
    options.sublist("user data").set("Nullspace", vectors);
  }
  const auto cycle =
      MueLu::CreateTpetraPreconditioner(RCP<Tpetra::Operator<double>>(storage->matrix), options);
  return [cycle, storage = storage](double *result, const double *x) {
    storage->apply(result, x, [&] { cycle->apply(*storage->argument, *storage->image); });
  };
}

bool DistributedMatrix::can_factor_on_all_ranks()
{
  return Amesos2::query("MUMPS");
}
} // namespace dealieti::internal
