#include <gmock/gmock.h>

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/base/owned_list.h>

#include <random>

using namespace dealieti;

TEST(OwnedList, ActsLikeAVectorWithEmptyEntriesForOtherRanks)
{
  std::mt19937 random(1);
  OwnedList<int> list;
  std::vector<int> plain;
  for (int step = 1; step < 3000; ++step) {
    if (random() % 20 == 0) {
      plain.resize(random() % (plain.size() + 1));
      list.truncate(plain.size());
    } else {
      plain.push_back(random() % 3 == 0 ? 0 : step);
      list.append(plain.back() != 0, step);
    }
    const OwnedList<int> copy = list;
    ASSERT_EQ(static_cast<std::vector<int>>(copy), plain);
    ASSERT_EQ(copy.end() - copy.begin(), plain.size() - std::count(plain.begin(), plain.end(), 0));
    ASSERT_EQ(copy[plain.size()], 0);
  }
}

TEST(OwnedList, RefusesToWriteForAnotherRank)
{
  OwnedList<int> list(OwnedIndices(1000, {400, 401, 900}));
  list[900] = 7;
  const OwnedList<int> moved = std::move(list);
  EXPECT_EQ(moved.size(), 1000);
  EXPECT_THAT(std::vector<int>(moved.begin(), moved.end()), testing::ElementsAre(0, 0, 7));
  list = moved;
  EXPECT_THROW(list[402] = 1, std::out_of_range);
  EXPECT_THROW(OwnedIndices(5, {3, 2}), ExcInvalidInput);
  EXPECT_THROW(OwnedIndices(5, {5}), ExcInvalidInput);
}
