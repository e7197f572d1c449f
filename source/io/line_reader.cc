#include "io/line_reader.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
std::vector<std::string_view> split_words(std::string_view text)
{
  std::vector<std::string_view> words;
  for (text = trim(text); !text.empty(); text = trim(text)) {
    const std::size_t length = std::find_if(text.begin(), text.end(), is_space) - text.begin();
    if (const std::size_t kept = length - (text[length - 1] == ',' ? 1 : 0); kept > 0)
      words.push_back(text.substr(0, kept));
    text.remove_prefix(length);
  }
  return words;
}

double to_number(const std::string_view word)
{
  if (const std::optional<double> value = parse_number(word))
    return *value;
  refuse(quote(word), " is not a finite number",
         word.find(',') != std::string_view::npos
             ? "; write a decimal point for a decimal comma, and spaces between numbers"
             : "");
}

std::size_t to_count(const std::string_view word)
{
  const double value = to_number(word);
  if (value < 0 || value > 4e9 || value != std::floor(value))
    refuse(quote(word), " should be a whole number from 0 to 4000000000");
  return static_cast<std::size_t>(value);
}

LineReader::LineReader(const std::string_view text) : rest(text)
{
  find_upcoming();
}

void LineReader::find_upcoming()
{
  upcoming = {};
  while (upcoming.empty() && !rest.empty()) {
    const std::size_t length = std::min(rest.find('\n'), rest.size());
    const std::string_view candidate = trim(rest.substr(0, length));
    rest.remove_prefix(std::min(length + 1, rest.size()));
    ++upcoming_number;
    if (!candidate.empty() && candidate[0] != '#')
      upcoming = candidate;
  }
}

std::size_t LineReader::next(const char *what)
{
  if (at_end())
    refuse("the file ends before ", what, "; it is truncated, or a count in it is too large");
  current = upcoming;
  current_number = upcoming_number;
  words = split_words(current.substr(0, current.find('#')));
  content = what;
  find_upcoming();
  return words.size();
}

std::vector<double> LineReader::next_numbers(const std::size_t n, const char *what)
{
  std::vector<double> numbers(next(what));
  std::transform(words.begin(), words.end(), numbers.begin(), to_number);
  if (numbers.size() != n)
    refuse("expected ", n, " numbers for ", what, ", but found ", numbers.size(),
           at_end() ? "; the file may be truncated" : "; check the counts");
  return numbers;
}

bool LineReader::is_numeric() const
{
  return !words.empty() && std::all_of(words.begin(), words.end(), [](const std::string_view word) {
    return parse_number(word).has_value();
  });
}

std::string_view LineReader::word(const std::size_t i) const
{
  if (i >= words.size())
    refuse(quote(current), " is too short for ", content,
           at_end() ? "; the file may be truncated" : "; check the counts");
  return words[i];
}
} // namespace dealieti::internal
