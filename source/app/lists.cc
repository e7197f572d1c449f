#include "lists.h"

#include "base/nearest_name.h"
#include "base/text.h"

#include <deal.IETI/base/exceptions.h>

#include <boost/algorithm/string/classification.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

namespace dealieti::internal
{
namespace
{
std::optional<unsigned long long> whole_number(const std::string_view text)
{
  unsigned long long value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

/// The ends of `7` or `5-7`, also with the en dash that word processors put in.
std::optional<std::array<unsigned long long, 2>> read_range(const std::string_view text)
{
  const std::string_view dash = text.find('-') != std::string_view::npos ? "-" : "\u2013";
  const std::size_t position = text.find(dash);
  const auto first = whole_number(trim(text.substr(0, position)));
  const auto last = position == std::string_view::npos
                        ? first
                        : whole_number(trim(text.substr(position + dash.size())));
  return first && last ? std::optional(std::array{*first, *last}) : std::nullopt;
}

const std::vector<unsigned int> &look_up(const std::string &name, const Selectable &things)
{
  if (const auto exact = things.names.find(name); exact != things.names.end())
    return exact->second;
  std::vector<std::string> known;
  for (const auto &[other, numbers] : things.names) {
    if (plain_name(other) == plain_name(name))
      return numbers;
    known.push_back(other);
  }
  refuse("there is no ", things.named_noun, " ", quote(name),
         known.empty() ? "; name it in the Geometry section first" : advice(name, known));
}
} // namespace

std::vector<std::string> split(const std::string_view text, const std::string_view separators)
{
  std::vector<std::string> pieces;
  std::size_t start = 0;
  std::size_t depth = 0;
  for (std::size_t i = 0; i <= text.size(); ++i)
    if (i == text.size() || (depth == 0 && separators.find(text[i]) != std::string_view::npos)) {
      if (const std::string_view piece = trim(text.substr(start, i - start)); !piece.empty())
        pieces.emplace_back(piece);
      start = i + 1;
    } else if (text[i] == '(') {
      ++depth;
    } else if (text[i] == ')' && depth > 0) {
      --depth;
    }
  return pieces;
}

std::string join(const std::vector<std::string> &parts, const std::string &separator)
{
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i)
    text += (i == 0 ? "" : separator) + parts[i];
  return text;
}

std::string unquoted(const std::string &text)
{
  const std::string_view core = trim(text);
  const bool is_quoted = core.size() > 1 && (core[0] == '"' || core[0] == '\'') &&
                         core.find(core[0], 1) == core.size() - 1;
  return std::string(is_quoted ? core.substr(1, core.size() - 2) : core);
}

std::string plain_name(const std::string &text)
{
  return join(split(to_lower(unquoted(text)), " \t_-"), " ");
}

std::string advice(const std::string &name, const std::vector<std::string> &known)
{
  if (const std::string nearest = nearest_name(std::string(trim(name)), known); !nearest.empty())
    return "; did you mean " + quote(nearest) + "?";
  constexpr std::size_t most_shown = 16;
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(known.size(), most_shown); ++i)
    shown.push_back(quote(known[i]));
  return "; choose from " + join(shown, ", ") + (known.size() > most_shown ? " and others" : "");
}

double read_number(const std::string &text)
{
  std::string number = unquoted(text);
  if (const std::optional<double> value = parse_number(number))
    return *value;
  std::replace(number.begin(), number.end(), ',', '.');
  if (parse_number(number))
    refuse(quote(text), " has a comma; write a decimal point and no thousands separator");
  refuse(quote(text), " is not a finite number; write one such as 2, 0.5 or 1e-8");
}

std::string number_text(const double value)
{
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::vector<double> read_numbers(const std::string &text)
{
  // `0,1,2` is a list, but in `0, 0,5, 1` and `0 0,5 1` the tight comma is a decimal one.
  const std::vector<std::string> words = split(text, " \t;");
  std::vector<double> numbers;
  for (const std::string &word : words) {
    const std::size_t comma = word.find(',', 1);
    if (words.size() > 1 && comma < word.size() - 1 && boost::is_digit()(word[comma - 1]) &&
        boost::is_digit()(word[comma + 1]))
      refuse(quote(word), " looks like a decimal comma; write a decimal point, or a space after "
                          "each comma between numbers");
    for (const std::string &piece : split(word, ","))
      numbers.push_back(read_number(piece));
  }
  return numbers;
}

std::vector<unsigned int> select(const std::string &text, const Selectable &things)
{
  std::vector<unsigned int> numbers;
  const auto drop_repeats = [&numbers] {
    std::sort(numbers.begin(), numbers.end());
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  };
  for (const std::string &piece : split(text, ",")) {
    const auto range = things.numbered_noun.empty() ? std::nullopt : read_range(piece);
    if (range) {
      const auto [first, last] = *range;
      if (first > last)
        refuse("the range ", quote(piece), " runs backwards; write ", last, "-", first);
      if (last >= things.count)
        refuse("there is no ", things.numbered_noun, " ", last, "; use numbers from 0 to ",
               things.count - 1);
      for (auto number = first; number <= last; ++number)
        numbers.push_back(number);
    } else {
      const std::string name = unquoted(piece);
      const std::vector<unsigned int> &named = look_up(name, things);
      numbers.insert(numbers.end(), named.begin(), named.end());
    }
    if (numbers.size() > 2 * things.count)
      drop_repeats();
  }
  drop_repeats();
  return numbers;
}

std::vector<Item> read_items(const std::string &text)
{
  const std::vector<std::string> pieces = split(text, ";");
  std::vector<Item> items;
  for (const std::string &piece : pieces) {
    // A colon after a question mark belongs to `a ? b : c`.
    const std::size_t colon = piece.find_first_of(":?");
    if (colon == std::string::npos || piece[colon] == '?') {
      if (pieces.size() > 1)
        refuse(quote(piece), " does not say where it holds; write \"name: value\" or "
                             "\"default: value\"");
      return {{"default", piece}};
    }
    const std::string_view whole = piece;
    Item item{std::string(trim(whole.substr(0, colon))),
              std::string(trim(whole.substr(colon + 1)))};
    if (item.label.find_first_not_of(", \t") == std::string::npos || item.value.empty())
      refuse(quote(piece), " is incomplete; write \"name: value\"");
    if (to_lower(item.label) == "default")
      item.label = "default";
    if (std::count(item.value.begin(), item.value.end(), ':') >
        std::count(item.value.begin(), item.value.end(), '?'))
      refuse(quote(piece), " has a colon too many; put a semicolon between the items of a list");
    items.push_back(std::move(item));
  }
  return items;
}

std::vector<Assignment> read_assignments(const std::string &text, const Selectable &things,
                                         std::vector<std::string> &warnings)
{
  const std::vector<Item> items = read_items(text);
  const std::size_t none = items.size();
  std::size_t fallback = none;
  std::vector<std::size_t> item_of(things.count, none);
  std::vector<Assignment> assignments;
  bool has_warned = false;
  for (std::size_t i = 0; i < items.size(); ++i) {
    const auto claim = [&](std::size_t &owner) {
      if (owner != none && !has_warned) {
        warnings.push_back(concatenate(quote(items[i].label), " overlaps ",
                                       quote(items[owner].label), "; the later value holds"));
        has_warned = true;
      }
      owner = i;
    };
    if (items[i].label == "default")
      claim(fallback);
    else
      for (const unsigned int number : select(items[i].label, things))
        claim(item_of[number]);
    assignments.push_back({items[i], {}});
  }
  for (unsigned int number = 0; number < things.count; ++number)
    if (const std::size_t i = item_of[number] == none ? fallback : item_of[number]; i != none)
      assignments[i].numbers.push_back(number);
  return assignments;
}
} // namespace dealieti::internal
