#include <gmock/gmock.h>

#include "base/communication.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <atomic>
#include <cstdlib>
#include <new>

using namespace layouts;
using dealieti::internal::n_ranks;
using dealieti::internal::this_rank;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// If not zero, the next allocation of at least so many bytes fails.
std::atomic<std::size_t> failing_size = 0;

bool is_last_rank()
{
  return this_rank(MPI_COMM_WORLD) + 1 == n_ranks(MPI_COMM_WORLD);
}

struct Cancelled : std::runtime_error
{
  Cancelled() : std::runtime_error("cancelled") {}
};

/// The last rank gets its own exception, the others hear of it, and the solver works afterwards.
void expect_cancelled(DiffusionSolver<2> &solver, const std::function<void()> &work)
{
  if (is_last_rank())
    EXPECT_THROW(work(), Cancelled);
  else
    EXPECT_THAT(work, ThrowsMessage<ExcComputationFailed>("cancelled"));
  solver.options().progress = {};
  EXPECT_LT(*solver.solve().h1_error, 1e-2);
}

struct ValuesOnly : Function<2>
{
  explicit ValuesOnly(const std::string &text) : expression(text) {}

  double value(const Point<2> &point, unsigned int /*component*/) const override
  {
    return expression.value(point);
  }

  Expression<2> expression;
};

std::string option_at_fault(const DiffusionProblem<2> &problem)
{
  try {
    run(random_mesh(2, 2, 4, 0, MPI_COMM_WORLD), problem);
  } catch (const ExcInvalidInput &error) {
    EXPECT_THAT(error.what(), testing::Not(HasSubstr("Problem/")));
    return error.option();
  }
  return "none";
}
} // namespace

void *operator new(const std::size_t size)
{
  const bool fails = failing_size > 0 && size >= failing_size && failing_size.exchange(0) > 0;
  if (void *memory = fails ? nullptr : std::malloc(size + (size == 0 ? 1 : 0)))
    return memory;
  throw std::bad_alloc();
}

void operator delete(void *memory) noexcept
{
  std::free(memory);
}

void operator delete(void *memory, std::size_t /*size*/) noexcept
{
  std::free(memory);
}

TEST(MissingGradients, AreTakenByDifferences)
{
  // The second coefficient jumps at the middle Gauss points of some cells.
  for (const char *nu : {"exp(x + 2 * y)", "x < 1 / 12 ? 1 + y : 3"}) {
    DiffusionProblem<2> problem = smooth_problem();
    problem.coefficient = formula(nu);
    const auto solve = [&] {
      return run(mesh_of(Shapes::rectangles({0, 1}, {0, 1}), 2, 1), problem).front();
    };
    const CycleResult expected = solve();
    problem.coefficient = std::make_shared<ValuesOnly>(nu);
    problem.exact_solution = std::make_shared<ScalarFunctionFromFunctionObject<2>>(
        [](const Point<2> &x) { return std::sin(x[0]) * std::cos(x[1]); });
    const CycleResult result = solve();
    EXPECT_NEAR(*result.estimate / *expected.estimate, 1, 1e-7) << nu;
    EXPECT_NEAR(*result.h1_error / *expected.h1_error, 1, 1e-7) << nu;
  }
}

TEST(MissingGradients, AreNotTakenWhereAFunctionHasItsOwn)
{
  struct WithGradient : ValuesOnly
  {
    using ValuesOnly::ValuesOnly;

    Tensor<1, 2> gradient(const Point<2> & /*point*/, unsigned int /*component*/) const override
    {
      return Point<2>(3, 4);
    }
  };

  std::vector<Tensor<1, 2>> gradients;
  sample_gradients<2>(WithGradient("x"), {{1, 1}}, 1e-5, gradients);
  EXPECT_EQ(gradients.at(0), Point<2>(3, 4));
}

TEST(ParallelRefusals, NameTheirOption)
{
  const auto invalid = formula("x + y > 1.5 ? sqrt(-x) : 1");
  std::array<DiffusionProblem<2>, 6> problems;
  problems[0].coefficient = invalid;
  problems[1].source = invalid;
  problems[2].dirichlet = invalid;
  problems[3].neumann = invalid;
  problems[4].neumann = 1.;
  problems[5].exact_solution = invalid;
  const std::array options = {"coefficient", "source",  "dirichlet",
                              "neumann",     "neumann", "exact_solution"};
  for (unsigned int i = 0; i < problems.size(); ++i)
    EXPECT_EQ(option_at_fault(problems[i]), options[i]);
}

TEST(ParallelExceptions, FromAfterSolveReachAllRanks)
{
  PatchMesh<2> mesh = random_mesh(2, 2, 4, 2, MPI_COMM_WORLD);
  DiffusionSolver<2> solver(mesh, smooth_problem(), tight_options(2));
  const auto cancel = [](const CycleResult &) {
    if (is_last_rank())
      throw Cancelled();
  };
  const auto evaluate = [&] {
    evaluate_at_points(solver.space(), solver.solution(), {{0.5, 0.5}});
  };
  expect_cancelled(solver, [&] { is_last_rank() ? solver.run(cancel) : solver.run(); });
  for (const bool cancel_first : {false, true})
    expect_cancelled(solver, [&] {
      solver.run([&](const CycleResult &result) {
        if (cancel_first)
          cancel(result);
        evaluate();
        cancel(result);
      });
    });
}

TEST(ParallelExceptions, FromProgressReachAllRanks)
{
  for (const std::string phase : {"Condensing patches", "Solving", "Measuring the solution"})
    for (const double from : {0., 0.005, 1.}) {
      PatchMesh<2> mesh = mesh_of(Shapes::rectangles({0, 1}, {0, 1}), 2, 2, MPI_COMM_WORLD);
      DiffusionSolver<2> solver(mesh, smooth_problem());
      if (is_last_rank())
        solver.options().progress = [&](const std::string &name, const double done) {
          if (name == phase && done >= from)
            throw Cancelled();
        };
      expect_cancelled(solver, [&] { solver.solve(); });
    }
}

TEST(ParallelExceptions, FromEvaluatingAtPointsReachAllRanks)
{
  const MultiPatchSpace<2> space(random_mesh(2, 2, 4, 2, MPI_COMM_WORLD));
  const PatchVectors zero = space.make_vectors();
  const std::vector<Point<2>> points(1000, Point<2>(0.3, 0.3));
  failing_size = is_last_rank() ? 8 * points.size() : 0;
  EXPECT_THAT([&] { evaluate_at_points(space, zero, points); },
              ThrowsMessage<ExcComputationFailed>("out of memory"));
}

TEST(ParallelExceptions, FromMovingPatchesReachAllRanks)
{
  // Splitting the first patches moves others to higher ranks, so the first sends and the last gets.
  for (const bool is_failing_rank : {this_rank(MPI_COMM_WORLD) == 0, is_last_rank()}) {
    PatchMesh<2> mesh = mesh_of(Shapes::rectangles({0, 1}, {0, 1}), 3, 2, MPI_COMM_WORLD);
    DiffusionSolver<2> solver(mesh, smooth_problem());
    solver.solve();
    std::vector<bool> flags(mesh.n_patches());
    std::fill_n(flags.begin(), 4, true);
    mesh.refine(flags);
    solver.options().progress = [&](const std::string & /*phase*/, double /*done*/) {
      failing_size = is_failing_rank ? 4000 : 0;
    };
    EXPECT_THAT([&] { solver.solve(); },
                ThrowsMessage<ExcComputationFailed>(HasSubstr("out of memory")));
    solver.options().progress = {};
    EXPECT_LT(*solver.solve().h1_error, 1e-4);
  }
}

TEST(ParallelMessages, TravelInParts)
{
  dealieti::internal::Messages outgoing;
  const unsigned int rank = this_rank(MPI_COMM_WORLD);
  for (unsigned int to = 0; to < n_ranks(MPI_COMM_WORLD); ++to)
    for (unsigned int i = 0; i <= 10 * to + rank; ++i)
      outgoing[to].write(i);
  auto incoming = exchange(std::move(outgoing), MPI_COMM_WORLD, 4);
  EXPECT_EQ(incoming.size(), n_ranks(MPI_COMM_WORLD));
  for (auto &[sender, message] : incoming) {
    ASSERT_EQ(message.size(), 10 * rank + sender + 1);
    for (unsigned int i = 0; !message.at_end(); ++i)
      EXPECT_EQ(message.read(), i);
  }
}
