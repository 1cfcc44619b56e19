"""Guesses about headings, labels, separators and useless columns: right, noted and reversible."""

import numpy as np
import pytest

from lab.errors import LabError
from lab.problems import load

A = np.array([[4, 1, 0], [1, 3, 1], [0, 1, 2]])
ROWS = np.array([[1, 4, 7], [2, 6, 8], [3, 5, 11], [4, 9, 12], [6, 2, 13]])
WORDS = "oak,wet,yes\nelm,dry,no\noak,dry,no\nelm,wet,yes\noak,wet,no\nelm,dry,yes\n"


def best_fit(rows):
    rows = np.array(rows, dtype=float)
    return np.linalg.lstsq(np.column_stack([np.ones(len(rows)), rows[:, :-1]]), rows[:, -1])[0]


def model(problem):
    return problem.coefficients(problem.solution)


def notes(problem):
    return " ".join(problem.notes)


def lines(pattern, rows=ROWS):
    """A line for each row. The pattern may use its cells, its number {n} and its index {i}."""
    return "".join(pattern.format(*row, n=i + 1, i=i) + "\n" for i, row in enumerate(rows))


def entries(problem):
    return np.array([problem.hessian @ unit for unit in np.eye(problem.dimension)])


@pytest.mark.parametrize(
    ("header", "target", "note"),
    [
        ("", 3, "its words recur"),
        ("# trees\n", 3, "its words recur"),
        ("tree,soil,grew\n", 3, "was taken as the names"),
        ("tree,soil,grew\n", "grew", "Fitting 'grew'"),
        ("oak,wet,grew\n", "grew", "Fitting 'grew'"),
        ("oak,wet,grew\n", 3, "was taken as the names"),
        ("0,1,2\n", 2, "Fitting '2'"),
    ],
)
def test_a_table_of_words_keeps_all_its_rows(save, header, target, note):
    problem = load(save(header + WORDS), target=target, loss="logistic")
    assert "to 6 rows" in notes(problem)
    assert note in notes(problem)


def test_a_first_row_of_rare_words_is_kept_once_names_are_put_above_it(save):
    text = "ash,damp,yes\n" + WORDS
    assert "put a line of names above it" in notes(load(save(text), target=3, loss="logistic"))
    assert "to 7 rows" in notes(load(save("a,b,c\n" + text), target=3, loss="logistic"))


def test_repeated_names_among_words_are_refused(save):
    with pytest.raises(LabError, match="line 8: 'tree' and the other names stand here again"):
        load(save(2 * ("tree,soil,grew\n" + WORDS)), target="grew", loss="logistic")


@pytest.mark.parametrize(
    ("text", "eigenvalues", "note"),
    [
        ("0\n1.0\n2.5\n", [1, 2.5], "write 0 as 0.0"),
        ("0.0\n1.0\n2.5\n", [0, 1, 2.5], "list of eigenvalues"),
        ("0\n1\n2.5\n", [0, 1, 2.5], "if it is pandas' heading, remove it"),
        (",0\n0,1\n1,2.5\n", [1, 2.5], "taken as a heading"),
        (",size\n0,1\n1,2.5\n", [1, 2.5], "'size' was taken as a heading"),
        ('"x"\n"1" 1\n"2" 2.5\n', [1, 2.5], "labels of the rows"),
    ],
)
def test_a_column_of_eigenvalues_with_a_heading(save, text, eigenvalues, note):
    problem = load(save(text))
    assert problem.eigenvalues.tolist() == eigenvalues
    assert note in notes(problem)


@pytest.mark.parametrize(
    "text",
    [
        "0\n1.0\n2.0\n3.0\n",
        "0\n1\n2\n3\n",
        "load\n1\n2\n3\n",
        ",0\n0,1\n1,2\n2,3\n",
        '"","x"\n"1",1\n"2",2\n"3",3\n',
    ],
)
def test_b_with_a_heading(save, text):
    problem = load(save(lines("{} {} {}", A)), rhs=save(text, "b"))
    assert A @ problem.solution == pytest.approx([1, 2, 3])
    assert "heading" in notes(problem)


def test_b_may_begin_with_zero(save):
    problem = load(save(lines("{} {} {}", A)), rhs=save("0\n2.0\n3.0\n", "b"))
    assert A @ problem.solution == pytest.approx([0, 2, 3])


MATRICES = {
    "pandas": (",0,1,2\n" + lines("{i},{},{},{}", A), "labels"),
    "pandas, no index": ("0,1,2\n" + lines("{},{},{}", A), "first row counts"),
    "pandas, no heading": (lines("{i},{},{},{}", A), "labels"),
    "pandas, printed": ("   0  1  2\n" + lines("{i}  {}  {}  {}", A), "labels"),
    "counters and spaces": (lines("{n} {} {} {}", A), "first column counts"),
    "R's CSV": ('"","V1","V2","V3"\n' + lines('"{n}",{},{},{}', A), "labels"),
    "R's table": ('"V1" "V2" "V3"\n' + lines('"{n}" {} {} {}', A), "labels"),
    "numbered from 1": (";1;2;3\n" + lines("{n};{};{};{}", A), "labels"),
    "a separator at each end": (",0,1,2,\n" + lines("{i},{},{},{},", A), "labels"),
    "numbers as labels": ("node,10,20,30\n" + lines("{n}0,{},{},{}", A), "repeats the rows'"),
    "a blank triangle": (",a,b,c\na,4,,\nb,1,3,\nc,0,1,2\n", "mirrored"),
    "under its size": ("3\n" + lines("{} {} {}", A), "size of the matrix"),
    "named corner": ("node,n1,n2,n3\n" + lines("n{n},{},{},{}", A), "labels"),
    "columns in another order": (",n3,n1,n2\n" + lines("n{n},{2},{0},{1}", A), "labels"),
    "only a header": ("u,v,w\n" + lines("{},{},{}", A), "read as a matrix"),
    "only labels": (lines("n{n}\t{}\t{}\t{}", A), "labels"),
    "triplets": ("1 1 4\n2 1 1\n2 2 3\n3 2 1\n3 3 2\n", "counted from 1"),
    "triplets from 0": ("0 0 4\n0 1 1\n1 1 3\n1 2 1\n2 2 2\n", "counted from 0"),
    "triplets, last first": ("3 3 2\n3 2 1\n2 2 3\n2 1 1\n1 1 4\n", "largest index"),
    "triplets with commas": ("1,1,4\n2,1,1\n1,2,1\n2,2,3\n3,2,1\n2,3,1\n3,3,2\n", "row, column"),
    "triplets with headings": ("row,col,value\n1,1,4\n2,1,1\n2,2,3\n3,2,1\n3,3,2\n", "mirrored"),
    "triplets to add up": ("1 1 1\n1 1 3\n2 1 1\n2 2 3\n3 2 1\n3 3 2\n", "added up"),
    **{
        f"triplets under {sizes}": (f"{sizes}\n1 1 4\n2 1 1\n2 2 3\n3 2 1\n3 3 2\n", "first line")
        for sizes in ("3", "3 3", "3 5", "3 3 5 -1")
    },
    "sizes, and from 0": ("3 3 5\n0 0 4\n1 0 1\n1 1 3\n2 1 1\n2 2 2\n", "counted from 0"),
}


@pytest.mark.parametrize(("text", "note"), MATRICES.values(), ids=MATRICES)
def test_a_matrix_with_labels_or_as_triplets(save, text, note):
    problem = load(save(text))
    assert np.array_equal(entries(problem), A)
    assert note in notes(problem)


def test_three_triplets_are_no_square(save):
    assert load(save("1 1 4\n2 2 5\n3 3 6\n")).eigenvalues.tolist() == [4, 5, 6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,z,y\n1,4,7\n2,6,8\n3,5,11\n", "needs a target.*not symmetric"),
        (lines("{} {} {}"), "not square.*give a target"),
        ("1 1 5\n1 2 7\n2 1 6\n2 2 9\n", "not symmetric.*if it is a table, give a target"),
    ],
)
def test_a_table_without_its_target_is_no_matrix(save, text, message):
    with pytest.raises(LabError, match=message):
        load(save(text))
    assert load(save(text), target=3).dimension == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b\na,2,1\nb,0.5,2\n", r"not symmetric: entry \("),
        (",a,b\na,,1\nb,1,2\n", "line 2: '' is not a number"),
        ("1,1,4\n2,1,NaN\n2,2,3\n3,3,1\n", "meant as a matrix, see line 2: 'NaN'"),
        ("3 3 5 -1\n1 1 4\n2 2 3\n", "declares 5 entries, but the file holds 2"),
        ("2 2 2 -1\n1 1 4\n3 3 3\n", "declares 2 rows, but the indices need 3"),
        ("3 3 5\n1 1 4\n2 1 1\n2 2 3\n", "cut short"),
        ("2 2 3 0\n1 1 4\n2 1 1\n2 2 3\n", "not symmetric"),
    ],
)
def test_a_faulty_matrix_is_refused_for_its_fault(save, text, message):
    with pytest.raises(LabError, match=message):
        load(save(text))


TABLES = {
    "R's names with commas": ('"a","b","y"\n' + lines('"{n}",{},{},{}'), "y", "lacks one name"),
    "R's names, unsorted": ('"a" "b" "y"\n' + lines('"{1}{n}" {0} {1} {2}'), "y", "row numbers"),
    "R's names, no quotes": ("a,b,y\n" + lines("car{n},{}.0,{},{}"), "y", "lacks one name"),
    "R's names, a last separator": ('"a","b","y",\n' + lines('"{n}",{},{},{},'), "y", "lacks one"),
    "R's names, then words": ('"c","a","b","y"\n' + lines('"{n}","x",{},{},{}'), "y", "lacks one"),
    "tabs that line up": ("a\tb\ty\n" + lines("{}\t\t{}\t{}"), "y", "differ in their tabs"),
    "times, which are no LIBSVM": (lines("2024-01-0{n} 12:30,{},{},{}"), 4, "dates or times"),
    "pandas' headings": (",0,1,2\n" + lines("{i},{},{},{}"), 2, "a column's name here"),
    "pandas' floats": ("0,1,2\n" + lines("{}.0,{},{}"), 2, "write 0 as 0.0"),
    "a target named 0": ("0,1,2\n" + lines("{2},{0},{1}"), 0, "holds the target"),
    "numbers as names": ("y,400,410\n" + lines("{2},{0},{1}"), "y", "holds the target"),
    "years under titles": ("in,in,out\n2021,2022,2023\n" + lines("{},{},{}"), 2023, "Skipped"),
    "an index that repeats": (
        ",a,b,y\n" + lines("{3},{0},{1},{2}", np.c_[ROWS, [0, 1] * 2 + [2]]),
        "y",
        "row numbers",
    ),
    "an index saved twice": ("Unnamed: 0.1,a,b,y\n" + lines("{i},{},{},{}"), "y", "row numbers"),
    "spaces, then a tab": (lines('{}.0  {}  {}\t"car {n}"'), 3, "names"),
    "a tab before bare words": (
        lines("{}.0  {}  {}\t{}", [[*row, "big " * i + "car"] for i, row in enumerate(ROWS)]),
        3,
        "split at spaces",
    ),
    "commas inside quotes": (lines('{} {} {} "Car, no. {n}"'), 3, "names"),
    "a doubled tab": (lines("{}\t{}\t{}").replace("3\t5", "3\t\t5"), 3, "differ in their tabs"),
    "constant text": ("a,site,b,y\n" + lines("{},north,{},{}"), "y", "as constant: 'site'"),
    "constant number": ("a,year,b,y\n" + lines("{},2024,{},{}"), "y", "as constant: 'year'"),
    "constant with gaps": (
        "a,ok,b,y\n" + lines("{},x,{},{}").replace("1,x", "1,"),
        "y",
        "constant",
    ),
    "varies only in a dropped row": (
        "a,k,b,y\n" + lines("{},u,{},{}") + "1,v,2,\n",
        "y",
        "rows that are used",
    ),
    "the same, with gaps of its own": (
        "a,k,b,y\n" + lines("{},0,{},{}").replace("1,0", "1,") + "1,5,,3\n",
        "y",
        "1 of 6 rows",
    ),
}


@pytest.mark.parametrize(("text", "target", "note"), TABLES.values(), ids=TABLES)
def test_a_table_gives_the_fit_of_its_useful_columns(save, text, target, note):
    problem = load(save(text), target=target)
    assert list(model(problem).values()) == pytest.approx(best_fit(ROWS))
    assert problem.mu > 0
    assert note in notes(problem)


def test_a_doubtful_first_row_is_noted_and_can_be_had_either_way(save):
    with_first_row = best_fit([[0, 1, 2], *ROWS])
    problem = load(save("0,1,2\n" + lines("{},{},{}")), target=3)
    assert list(model(problem).values()) == pytest.approx(with_first_row)
    assert "if it is pandas' heading" in notes(problem)
    problem = load(save("0.0,1,2\n" + lines("{}.0,{},{}")), target=3)
    assert list(model(problem).values()) == pytest.approx(with_first_row)


def test_spaces_inside_cells_between_tabs_stay(save):
    text = "a\tplace\tb\ty\n" + lines("{}\t{n} Mill Lane\t{} kg\t{}")
    assert list(model(load(save(text), target="y")).values()) == pytest.approx(best_fit(ROWS))


@pytest.mark.parametrize(
    ("first_row", "note"),
    [("oak,?", "1 of 6 rows, the first in line 1"), ("oak,n.d.", "though its words recur")],
)
def test_a_first_row_without_its_number_is_not_lost_in_silence(save, first_row, note):
    text = f"{first_row}\nelm,1\noak,2\nelm,4\noak,3\nelm,7\n"
    assert note in notes(load(save(text), target=2))


@pytest.mark.parametrize("first_row", ["?,1,1", ",1,2"])
def test_a_gap_in_the_first_cell_makes_no_heading(save, first_row):
    rows = [[1, 4, 7], [1, 6, 8], [2, 5, 11], [2, 9, 12]]
    problem = load(save(f"{first_row}\n" + lines("{},{},{}", rows)), target=3)
    assert list(model(problem).values()) == pytest.approx(best_fit(rows))


def test_a_first_row_that_counts_from_one_is_noted(save):
    problem = load(save("1,2,3\n" + lines("{}.5,{}.5,{}.5")), target=3)
    assert "was read as data; if it is a heading" in notes(problem)


def test_a_banner_without_sizes_is_told_the_line_to_add(save):
    banner, body = "%%MatrixMarket matrix coordinate real symmetric\n", "1 1 4\n2 1 1\n2 2 4\n"
    with pytest.raises(LabError, match="sizes is missing; put 2 2 3 above it"):
        load(save(banner + body))
    assert load(save(banner + "2 2 3\n" + body)).eigenvalues == pytest.approx([3, 5])


def test_a_missing_name_is_not_hidden_by_a_last_separator(save):
    rows = lines("{n},{},{},{},")
    with pytest.raises(LabError, match="name each column, even one of row labels"):
        load(save("a,b,y,\n" + rows), target="y")
    followed = load(save("row,a,b,y,\n" + rows), target="y")
    assert list(model(followed).values()) == pytest.approx(best_fit(ROWS))


def test_two_numbers_under_one_name_are_not_split(save):
    with pytest.raises(LabError, match=r"'1\.5 7' under 'place'"):
        load(save("a\tplace\tb\ty\n" + lines("{}\t{n}.5 7\t{}\t{}")), target="y")


def test_only_useless_columns_are_named(save):
    with pytest.raises(LabError, match="leaving out 'site' as constant, 'memo' as empty"):
        load(save("site,memo,y\nnorth,,1\nnorth,,2\n"), target="y")


@pytest.mark.parametrize(("no", "yes"), [("0", "1"), ("well", "ill")])
def test_gaps_that_hide_a_class_are_the_cause(save, no, yes):
    rows = [(1, 4, no), (2, "?", yes), (3, 5, no), (4, "", yes), (5, 2, no)]
    with pytest.raises(
        LabError, match=f"gaps in 'b' hid each row where 'y' is '?{yes}.*remove 'b'"
    ):
        load(save("a,b,y\n" + lines("{},{},{}", rows)), target="y", loss="logistic")
    followed = load(save("a,y\n" + lines("{0},{2}", rows)), target="y", loss="logistic")
    assert "to 5 rows" in notes(followed)


def test_a_hidden_third_class_is_noted(save):
    problem = load(save("a,y\n1,0\n2,1\n3,0\n4,1\n,2\n"), target="y", loss="logistic")
    assert "hid each row where 'y' is 2" in notes(problem)


def test_a_class_that_looks_like_a_gap(save):
    text = "a,y\n1,+\n2,-\n3,+\n4,-\n"
    assert "to 4 rows" in notes(load(save(text), target="y", loss="logistic"))
    with pytest.raises(LabError, match="since 'NA' marks a gap"):
        load(save(text.replace("+", "EU").replace("-", "NA")), target="y", loss="logistic")


@pytest.mark.parametrize("corner", ["", "NaN", "#DIV/0!", "inf", "about 4", "４．５"])
def test_a_faulty_first_entry_does_not_turn_a_row_and_a_column_into_labels(save, corner):
    with pytest.raises(LabError, match="line 1"):
        load(save(f"{corner},1.25,0\n1.25,3,-1.5\n0,-1.5,2.5\n"))


def test_whole_entries_beside_a_missing_one_are_no_labels(save):
    with pytest.raises(LabError, match="line 1: 'NaN'"):
        load(save("NaN,1,2\n1,5,0\n2,0,7\n"))


@pytest.mark.parametrize("labels", [("0.5", "1.5"), ("20", "10")])
@pytest.mark.parametrize("corner", ["", "-"])
def test_numbers_that_rise_or_are_whole_can_be_labels(save, labels, corner):
    text = corner + ",{0},{1}\n{0},2,0\n{1},0,3\n".format(*labels)
    assert load(save(text)).eigenvalues.tolist() == [2, 3]


@pytest.mark.parametrize(
    ("text", "message"), [('""', "holds no numbers"), ("１．５\n2\n3\n", "'１．５'.*correct it$")]
)
def test_a_column_that_cannot_be_read_is_refused(save, text, message):
    with pytest.raises(LabError, match=message):
        load(save(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("b\n1\nNaN\n3\n", "line 3: 'NaN'"),
        ("b,note\n1,x\n2,y\n3,z\n", "b must be one column or one row, not 'b', 'note'"),
    ],
)
def test_the_heading_of_b_is_not_blamed_for_a_fault_below_it(save, text, message):
    with pytest.raises(LabError, match=message):
        load(save("1\n2\n3\n"), rhs=save(text, "b"))
