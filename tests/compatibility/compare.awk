# awk -f compare.awk [-v only=COLUMN -v tolerance=T] EXPECTED ACTUAL
# Prints each number that differs by more than rounding, and then fails.
#
# A .csv file is compared by the names of its columns, so ACTUAL may have more. With `only`, just
# that column of the last rows is compared. Any other file is compared word by word.

function magnitude(x) { return x < 0 ? -x : x }
function is_number(word) { return word ~ /^[-+]?[0-9.]+(e[-+]?[0-9]+)?$/ }

# Rounding can decide whether an iteration takes another step, and what is computed from differences
# of the solution then changes by more than the solution does.
function allowance(name, value) {
  if (only != "") return tolerance * value
  if (name == "iterations" || name == "newton_steps") return 1 + 0.2 * value
  if (name == "condition") return 0.05 * value
  if (name == "energy_norm" || name == "area") return 1e-9 * value
  if (!is_table && name in printed_with_six_digits) return 2e-5 * value
  return (is_table ? 1e-6 : 1e-9) * value + 1e-11
}

function differ(text) { print ARGV[1] ": " text; failed = 1 }

function compare(row, name, expected, actual) {
  if (is_number(expected) && is_number(actual) ? \
      magnitude(actual - expected) > allowance(name, magnitude(expected)) : actual != expected)
    differ("line " row ", " name ": expected \"" expected "\" but got \"" actual "\"")
}

function compare_rows(row, expected, actual,    wanted, found, i) {
  split(expected, wanted, ",")
  split(actual, found, ",")
  for (i = 1; i in columns; ++i)
    if (columns[i] != "seconds" && (only == "" || columns[i] == only))
      compare(row, columns[i], wanted[i], found[place[columns[i]]])
}

function compare_words(row, expected, actual,    wanted, found, name, i) {
  if (split(expected, wanted, " ") != split(actual, found, " "))
    return differ("line " row ": expected \"" expected "\" but got \"" actual "\"")
  for (i = 1; i in wanted; ++i) {
    if (!is_number(wanted[i])) name = wanted[i]
    compare(row, name, wanted[i], found[i])
  }
}

# A row of magnetostatics.csv is known by its quantity and region, and others may come between.
function key(row, line,    cells) {
  split(line, cells, ",")
  return columns[1] == "quantity" ? cells[1] "," cells[2] : row
}

BEGIN {
  split("h1_error l2_error u(0.5,0) B_in_core circulation", names, " ")
  for (i in names) printed_with_six_digits[names[i]]
  is_table = ARGV[1] ~ /\.csv$/
  while ((getline line < ARGV[1]) > 0) old[++n_old] = line
  while ((getline line < ARGV[2]) > 0) new[++n_new] = line
  if (n_old == 0 || n_new == 0) { differ("this file or " ARGV[2] " is missing or empty"); exit 1 }

  if (is_table) {
    split(old[1], columns, ",")
    for (i = split(new[1], names, ","); i > 0; --i) place[names[i]] = i
    for (i in columns) if (!(columns[i] in place)) differ("the column " columns[i] " is gone")
    if (failed) exit 1
  }
  if (only != "") { compare_rows(n_old, old[n_old], new[n_new]); exit failed }

  if (n_new != n_old && columns[1] != "quantity") differ("expected " n_old " lines but got " n_new)
  for (i = 1; i <= n_new; ++i) by_key[key(i, new[i])] = new[i]
  for (i = 1 + is_table; i <= n_old; ++i)
    if (is_table) compare_rows(i, old[i], by_key[key(i, old[i])])
    else compare_words(i, old[i], new[i])
  exit failed
}
