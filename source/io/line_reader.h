#pragma once

#include "base/text.h"

#include <deal.IETI/base/exceptions.h>

#include <vector>

namespace dealieti::internal
{
/// The parts between white space. A comma at the end of one is left out.
std::vector<std::string_view> split_words(std::string_view text);

/// The value of a word, or a refusal that says what is wrong with it.
double to_number(std::string_view word);
/// The same for a whole number that is not negative.
std::size_t to_count(std::string_view word);

/// Goes through the lines of a text that hold more than white space and a comment from # on.
class LineReader
{
public:
  explicit LineReader(std::string_view text);

  bool at_end() const { return upcoming.empty(); }

  /// The line that next() will move to.
  std::string_view peek() const { return upcoming; }

  /// Moves on by one line, which should hold `what`, and gives its number of words.
  std::size_t next(const char *what);
  /// Moves on to a line that holds exactly `n` numbers.
  std::vector<double> next_numbers(std::size_t n, const char *what);

  /// The current line with its comment, and its number.
  std::string_view line() const { return current; }

  std::size_t line_number() const { return current_number; }

  std::size_t n_words() const { return words.size(); }

  /// Whether the current line holds numbers and nothing else.
  bool is_numeric() const;

  /// A word of the current line, which is refused if it is too short.
  std::string_view word(std::size_t i) const;

  double number(const std::size_t i) const { return to_number(word(i)); }

  std::size_t count(const std::size_t i) const { return to_count(word(i)); }

  /// Runs `work`, and puts the line that it has reached before the text of a refusal.
  template <typename Work>
  void with_line_numbers(const Work &work)
  {
    try {
      work();
    } catch (const ExcInvalidInput &error) {
      refuse("line ", current_number, ": ", error.what());
    }
  }

private:
  void find_upcoming();

  std::string_view rest;
  std::string_view current;
  std::string_view upcoming;
  std::size_t current_number = 1;
  std::size_t upcoming_number = 0;
  std::vector<std::string_view> words;
  const char *content = "";
};
} // namespace dealieti::internal
