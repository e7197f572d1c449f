#include "solver/distributed_matrix.h"

#include "solver/ghost_exchange.h"

#include <Amesos2.hpp>
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <MueLu_SmootherBase.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>

#include <algorithm>
#include <numeric>

namespace dealieti::internal
{
namespace
{
using Teuchos::RCP;
using Teuchos::rcp;
using TpetraMap = Tpetra::Map<>;
using TpetraMatrix = Tpetra::CrsMatrix<double>;
using TpetraVectors = Tpetra::MultiVector<double>;

/// One of the templates of MueLu and Xpetra, for Tpetra's types.
template <template <typename, typename, typename, typename> class Template>
using ForTpetra = Template<double, TpetraMap::local_ordinal_type, TpetraMap::global_ordinal_type,
                           TpetraMap::node_type>;

void copy_to_column(const double *values, TpetraVectors &vectors, const unsigned int j)
{
  std::copy_n(values, vectors.getLocalLength(), vectors.getDataNonConst(j).getRawPtr());
}

/// This rank's rows of one of Xpetra's matrices, whose ranks have consecutive rows.
template <typename Matrix>
std::vector<CoarseRow> rows_of(const Matrix &matrix)
{
  std::vector<CoarseRow> rows;
  for (int i = 0; matrix.getRowMap()->isNodeLocalElement(i); ++i) {
    CoarseRow &row = rows.emplace_back();
    Teuchos::ArrayView<const TpetraMap::local_ordinal_type> columns;
    Teuchos::ArrayView<const double> entries;
    matrix.getLocalRowView(i, columns, entries);
    for (int j = 0; j < columns.size(); ++j)
      row.emplace_back(matrix.getColMap()->getGlobalElement(columns[j]), entries[j]);
  }
  return rows;
}

/// The Amesos2 of Trilinos 13.2 gives wrong solutions for a matrix that it has gathered itself. So
/// it is handed one that is on a single rank. Only that rank throws, after all communication.
DistributedMatrix::Operator factor_on_first_rank(const std::vector<CoarseRow> &own_rows,
                                                 MPI_Comm communicator)
{
  const unsigned int n_own = own_rows.size();
  std::vector<unsigned int> own(n_own);
  std::iota(own.begin(), own.end(), sum_over_lower_ranks(n_own, communicator));
  Message message;
  for (const CoarseRow &row : own_rows) {
    message.write(static_cast<double>(row.size()));
    for (const auto &[column, entry] : row) {
      message.write(column);
      message.write(entry);
    }
  }
  std::vector<CoarseRow> rows;
  for (message = gather_on_first_rank(std::move(message), communicator); !message.at_end();)
    for (auto &[column, entry] : rows.emplace_back(message.read())) {
      column = message.read();
      entry = message.read<double>();
    }
  const GhostExchange layout(rows.size(), std::move(own), communicator);
  DistributedMatrix::Operator inverse;
  if (!rows.empty())
    inverse = DistributedMatrix(rows, MPI_COMM_SELF).factor(false);
  return [layout, inverse, n_own](double *result, const double *x) {
    std::vector<double> buffer(x, x + n_own);
    buffer.resize(layout.buffer_size());
    layout.add_to_owners(buffer);
    if (inverse)
      inverse(buffer.data(), buffer.data());
    layout.update_ghosts(buffer);
    std::copy_n(buffer.begin(), n_own, result);
  };
}

/// Solves exactly on MueLu's coarsest level.
class CoarsestSolver final : public ForTpetra<MueLu::SmootherBase>
{
public:
  using Vectors = ForTpetra<Xpetra::MultiVector>;

  explicit CoarsestSolver(DistributedMatrix::Operator inverse) : inverse(std::move(inverse)) {}

  void Apply(Vectors &x, const Vectors &load, bool /*starts_from_zero*/) const override
  {
    inverse(x.getDataNonConst(0).getRawPtr(), load.getData(0).getRawPtr());
  }

  std::size_t getNodeSmootherComplexity() const override { return 0; }

private:
  DistributedMatrix::Operator inverse;
};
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

  MPI_Comm communicator = MPI_COMM_SELF;
  RCP<TpetraMatrix> matrix;
  RCP<TpetraVectors> argument;
  RCP<TpetraVectors> image;
};

DistributedMatrix::DistributedMatrix(const std::vector<CoarseRow> &rows, MPI_Comm communicator)
    : storage(std::make_shared<Storage>())
{
  storage->communicator = communicator;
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
  const bool use_mumps = on_all_ranks && can_factor_on_all_ranks();
  if (!use_mumps && n_ranks(storage->communicator) > 1)
    return factor_on_first_rank(rows_of(ForTpetra<Xpetra::TpetraCrsMatrix>(storage->matrix)),
                                storage->communicator);
  const auto solver = Amesos2::create<TpetraMatrix, TpetraVectors>(
      use_mumps ? "MUMPS" : "KLU2", storage->matrix, storage->image, storage->argument);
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
  options.set("coarse: type", "none");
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
  const auto levels = cycle->GetHierarchy();
  MueLu::Level &coarsest = *levels->GetLevel(levels->GetNumLevels() - 1);
  const RCP<ForTpetra<MueLu::SmootherBase>> exact = rcp(new CoarsestSolver(factor_on_first_rank(
      rows_of(*coarsest.Get<RCP<ForTpetra<Xpetra::Matrix>>>("A")), storage->communicator)));
  coarsest.Set("PreSmoother", exact);
  return [cycle, storage = storage](double *result, const double *x) {
    storage->apply(result, x, [&] { cycle->apply(*storage->argument, *storage->image); });
  };
}

bool DistributedMatrix::can_factor_on_all_ranks()
{
  return Amesos2::query("MUMPS");
}
} // namespace dealieti::internal
