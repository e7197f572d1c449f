#include "report/html_page.h"

#include "io/atomic_file.h"
#include "io/markup.h"

#include <ostream>

namespace dealieti::internal
{
namespace
{
constexpr std::size_t largest_table = 100'000;

constexpr const char *head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2230; background: #f4f5f7;
  max-width: 1180px; margin: 0 auto; padding: 24px 20px 48px; overflow-wrap: anywhere }
h1 { font-size: 26px; margin: 0 }
h2 { font-size: 18px; margin: 30px 0 10px }
p { margin: 4px 0; color: #4d5668 }
.row { display: grid; gap: 16px; margin-top: 16px;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, var(--least, 440px)), 1fr)) }
figure, .table, pre { background: #fff; border: 1px solid #dde1e7; border-radius: 8px;
  margin: 0; padding: 14px 16px }
figcaption { font-weight: 600; margin-bottom: 10px }
figure > img, figure > svg { display: block; width: 100%; max-height: 560px; object-fit: contain }
.scale { height: 12px; margin-top: 14px; border-radius: 2px }
.ticks { display: flex; font-size: 13px; color: #4d5668; white-space: nowrap }
.ticks span { flex: 2 1 0; text-align: center; min-width: 0 }
.ticks span:first-child { flex: 1 1 0; text-align: left }
.ticks span:last-child { flex: 1 1 0; display: flex; justify-content: flex-end }
.legend { display: flex; flex-wrap: wrap; gap: 2px 18px; list-style: none; margin: 12px 0 0;
  padding: 0; font-size: 13px }
.legend i { display: inline-block; width: 12px; height: 12px; margin: 0 6px -1px 0;
  border-radius: 2px; box-shadow: inset 0 0 0 1px #0003 }
.table, pre { overflow-x: auto; font-size: 13px }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums;
  overflow-wrap: normal }
th, td { text-align: right; padding: 4px 8px; vertical-align: top }
th:first-child, td:first-child { text-align: left }
th { border-bottom: 1px solid #aab1bd }
tr:nth-child(odd) td { background: #f6f7f9 }
pre { white-space: pre-wrap }
.body path { stroke: #4d5668; stroke-width: 3; stroke-linecap: round }
.body text { text-anchor: middle; dominant-baseline: central; fill: #1c2230 }
.plot text { font-size: 12px; fill: #4d5668 }
</style>
)";

std::string table_row(const std::string &tag, const std::vector<std::string> &cells)
{
  std::string html = "<tr>";
  for (const std::string &cell : cells)
    html += element(tag, cell);
  return html + "</tr>\n";
}

std::string shorten(const std::string &text, std::size_t limit)
{
  if (text.size() <= limit)
    return text;
  while (limit > 0 && (text[limit] & 0xc0) == 0x80) // Not inside a character of UTF-8.
    --limit;
  return text.substr(0, limit) + " …";
}
} // namespace

void write_page(const std::filesystem::path &path, const std::string &title,
                const std::string &summary, const std::string &html)
{
  write_whole_file(path, [&](std::ostream &out) {
    out << head << element("title", title) << "</head>\n<body>" << element("h1", title)
        << element("p", summary) << '\n'
        << html << "\n</body></html>\n";
  });
}

std::string element(const std::string &tag, const std::string &text, const std::size_t limit)
{
  return '<' + tag + '>' + escape(shorten(text, limit)) + "</" + tag + '>';
}

std::string html_table(const std::string &title, const std::vector<std::string> &columns,
                       const std::vector<std::vector<std::string>> &rows)
{
  std::string html =
      element("h2", title) + "<div class=\"table\"><table>" + table_row("th", columns);
  std::size_t n_shown = 0;
  while (n_shown < rows.size() && html.size() < largest_table)
    html += table_row("td", rows[n_shown++]);
  html += "</table>";
  if (n_shown < rows.size())
    html += element("p", "and " + count_of(rows.size() - n_shown, "more row", "more rows"));
  return html + "</div>\n";
}

std::string html_figure(const std::string &title, const std::string &html)
{
  return "<figure>" + element("figcaption", title) + html + "</figure>\n";
}

std::string legend_entry(const std::string &css_color, const std::string &label)
{
  return "<li><i style=\"background:" + css_color + "\"></i>" + element("span", label, 200) +
         "</li>";
}

std::string count_of(const std::size_t count, const std::string &one, const std::string &many)
{
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3)
    digits.insert(end - 3, ",");
  return digits + ' ' + (count == 1 ? one : many);
}
} // namespace dealieti::internal
