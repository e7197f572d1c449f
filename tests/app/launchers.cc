// The program under a batch system.

#include <gmock/gmock.h>

#include "app/process.h"
#include "program.h"

#include <limits>

TEST(Launcher, RanksShareTheCoresThatTheyMayUse)
{
  using dealieti::internal::fair_threads;
  using Rivals = std::vector<int>;
  const double no_quota = std::numeric_limits<double>::infinity();
  EXPECT_EQ(fair_threads(Rivals(8, 1), no_quota, 1), 8U);
  EXPECT_EQ(fair_threads(Rivals(4, 1), no_quota, 16), 4U) << "each bound to its own four";
  EXPECT_EQ(fair_threads(Rivals(8, 4), no_quota, 4), 2U) << "all confined to the same eight";
  EXPECT_EQ(fair_threads(Rivals(18, 6), no_quota, 12), 3U) << "six on each of two sockets";
  EXPECT_EQ(fair_threads(Rivals(2, 5), no_quota, 5), 1U);
  EXPECT_EQ(fair_threads(Rivals(64, 1), 2.5, 1), 3U);
  EXPECT_EQ(fair_threads(Rivals(64, 2), 6, 2), 3U);
}

TEST(Launcher, TasksThatMpiHasNotJoinedAreRefused)
{
  const Scratch scratch;
  const auto as_slurm_task = [&](const std::string &n_tasks, const unsigned int n_ranks) {
    Program program(scratch,
                    {"SLURM_PROCID=0", "SLURM_STEP_NUM_TASKS=" + n_tasks,
                     "OMPI_MCA_ess_singleton_isolated=1", DEAL_IETI_PROGRAM,
                     example("coaxial_cable.prm")},
                    n_ranks, "/usr/bin/env");
    return program.finish();
  };
  const Program alone = as_slurm_task("4", 0);
  EXPECT_EQ(alone.status, 2);
  EXPECT_THAT(alone.err, testing::HasSubstr("4 processes were started together"));
  EXPECT_FALSE(exists(scratch.path / "output"));

  EXPECT_EQ(as_slurm_task("1", 0).status, 0);
  const Program joined = as_slurm_task("2", 2);
  EXPECT_EQ(joined.status, 0) << joined.err;
  EXPECT_THAT(joined.out, testing::HasSubstr("2 ranks"));
}
