"""Reading DIMACS and solutions."""

import bz2
import contextlib
import gzip
import lzma
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import DATA, printed_literals, run, table

import pyksat

INPUTS = DATA / "inputs"
CLEAN = (INPUTS / "clean.cnf").read_text()
MODELS = {"unused-variables.cnf": 6, "empty-formula.cnf": 0}
MESSAGES = {
    "stray-zero.cnf": "extra 0",
    "last-zero-missing.cnf": "missing 0",
    "more-clauses-than-declared.cnf": "clauses but the input has",
    "variable-above-header.cnf": "variables but variable 4",
    "fewer-clauses-than-declared.cnf": "cut short or missing 0s; pass --relaxed",
    "no-header.cnf": 'no "p cnf" line',
    "no-zeros.cnf": "clauses must end in 0",
    "empty-file.cnf": "the input is empty",
    "letter-in-clause.cnf": "line 6: ",
    "xor-line.cnf": "XOR clauses are not supported",
    "weighted.wcnf": "this is WCNF (MaxSAT)",
    "quantified.qdimacs": "this is QDIMACS",
    "huge-variable.cnf": "variable limit",
    "cut-short.cnf.gz": "data ends early",
}


def zstd_with_window(exponent):
    return b"\x28\xb5\x2f\xfd\x00" + bytes([exponent - 10 << 3]) + (len(TEXT) << 3 | 1).to_bytes(3, "little") + TEXT


@pytest.mark.parametrize("row", table(INPUTS / "EXPECTED.tsv"), ids=lambda row: row["file"])
def test_files_as_people_save_them(row):
    name, path = row["file"], INPUTS / row["file"]
    done = run("schoening", path)
    assert done.returncode == int(row["exit"])
    if name in MESSAGES:
        assert MESSAGES[name] in done.stderr
        assert name in done.stderr
    assert len(done.stderr.splitlines()) == (name in MESSAGES)
    if done.returncode == 10:
        *model, end = printed_literals(done.stdout)
        assert (model[:4], len(model), end) == ([1, -2, 3, -4][: len(model)], MODELS.get(name, 4), 0)
    assert run("schoening", stdin=path.read_bytes()).returncode == done.returncode


@pytest.mark.parametrize(
    ("name", "code"), [("no-header.cnf", 10), ("fewer-clauses-than-declared.cnf", 10), ("empty-file.cnf", 1)]
)
def test_relaxed(name, code):
    assert run("schoening --relaxed", INPUTS / name).returncode == code


def zstd(data):
    """A frame of one uncompressed block."""
    return b"\x28\xb5\x2f\xfd\x00\x58" + (len(data) << 3 | 1).to_bytes(3, "little") + data


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    data = f"c Schöning\n{CLEAN}".replace("\n", line_end).encode(encoding)
    assert pyksat.Formula.from_string(data) == pyksat.Formula.from_string(CLEAN)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("start", ["", "c a comment\n"])
def test_other_wide_encodings_are_named(encoding, start):
    with pytest.raises(pyksat.FormulaError, match="UTF-32, or UTF-16 without a byte order mark"):
        pyksat.Formula.from_string(f"{start}p cnf 1 1\n1 0\n".encode(encoding))


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress, zstd])
def test_compression_whole_joined_and_cut(compress):
    data, expected = CLEAN.encode(), pyksat.Formula.from_string(CLEAN)
    assert pyksat.Formula.from_string(compress(data)) == expected
    assert pyksat.Formula.from_string(compress(data[:30]) + compress(data[30:])) == expected
    for length in range(1, len(compress(data))):
        with pytest.raises(pyksat.FormulaError):
            pyksat.Formula.from_string(compress(data)[:length])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 2 1\n1 2.5 0", 'line 2: "2.5" is not a literal'),
        ("p cnf 2 1\n1 -0 2 0", '"-0" is not a literal'),
        ("p cnf 2 1\n1 c2 0", '"c2" is not a literal'),
        ("p cnf 2 1\n1 18446744073709551617 0", "variable limit"),
        ("p cnf 2 1\n1 67108865 0", "variable limit"),
        ("p cnf 67108865 0", "variable limit"),
        ("p cnf 1 1073741825", "clause limit"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n-1 0", "second"),
        ("p cnf 1 1\n1 0\n%\n-1 0", "comes after"),
        ("p cnf -1 1\n", "the header must be"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(pyksat.FormulaError, match=message):
        pyksat.Formula.from_string(text)


LITERALS = st.integers(1, 2**26).flatmap(lambda variable: st.sampled_from([variable, -variable]))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.lists(LITERALS, max_size=5), max_size=8), st.randoms(), st.integers(0, 70_000))
def test_any_layout_reads_the_same(clauses, random, padding):
    gaps = [" ", "\t", "\n", "\r\n", "  \n\n", "\nc 1 2 0\n"]
    body = "".join(f"{number}{random.choice(gaps)}" for clause in clauses for number in [*clause, 0])
    text = f"c {'x' * padding}\np cnf {2**26} {len(clauses)}\n{body}"
    assert pyksat.Formula.from_string(text).clauses == clauses


def test_tokens_across_every_buffer_boundary():
    clauses = [[n, -(7 * n % 99_991 + 1), n % 9 + 1] for n in range(1, 200_000)]
    assert pyksat.Formula.from_string(pyksat.Formula(clauses).to_dimacs()).clauses == clauses


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.integers(0, len(CLEAN)), st.binary(max_size=6))
def test_damage_is_refused_or_reads_back(place, junk):
    with warnings.catch_warnings(), contextlib.suppress(pyksat.FormulaError):
        warnings.simplefilter("ignore")
        formula = pyksat.Formula.from_string(CLEAN.encode()[:place] + junk + CLEAN.encode()[place:])
        assert pyksat.Formula.from_string(formula.to_dimacs()) == formula


@pytest.mark.parametrize(
    "output", [b"c hi\ns SATISFIABLE\nv 1 -2\nv 3 0\n", b"SAT\n1 -2 3 0\n", b"v 1 3 0\r\ns SATISFIABLE\r\n", [1, -2, 3]]
)
def test_verify_accepts(output):
    assert pyksat.verify([[1, 2], [-1, 3]], output) == 1


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (b"s SATISFIABLE\nv 1 -2 -3 0\n", "clause 2 is not satisfied"),
        (b"s SATISFIABLE\nv 1 0\n", "clause 2 is not satisfied"),
        (b"s SATISFIABLE\nv 1 -1 3 0\n", "both values"),
        (b"s SATISFIABLE\nv 1 3 4 0\n", "not among"),
        (b"s SATISFIABLE\nv 1 3\n", "do not end in 0"),
        (b"s SATISFIABLE\nv 1 3 0\nv -1 -2 0\n", "clause 1"),
        (b"s SATISFIABLE\n", 'no "v" lines'),
        (b"s UNSATISFIABLE\n", "no model"),
        (b"", "no .s SATISFIABLE"),
        (None, "no model"),
    ],
)
def test_verify_refuses(output, message):
    with pytest.raises(pyksat.SolutionError, match=message):
        pyksat.verify([[1, 2], [-1, 3]], output)


@pytest.mark.filterwarnings("ignore::pyksat.DimacsWarning")
@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("c t pmc\np cnf 2 2 2\nc p show 1 2\n1 0\n-1 0\n", [[1], [-1]]),
        ("p cnf 2 2 0\n1 0\n-1 0\n", [[1], [-1]]),
        ("p cnf 2 2 2 1 0 -1 0", [[2, 1], [-1]]),
        ("p cnf 2 2 2 1 0 -1\nc the end", [[2, 1], [-1]]),
        ("p cnf 2 2 2 0\n-1 0", [[2], [-1]]),
        ("p cnf 2 1 2", [[2]]),
        ("p cnf 0 1 0", [[]]),
        ("p cnf 2 1 c a remark\nc\np cnf 2 1\n1 2 0", [[1, 2]]),
    ],
)
def test_headers_with_one_meaning(text, clauses):
    assert pyksat.Formula.from_string(text).clauses == clauses


@pytest.mark.parametrize("relaxed", [False, True])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 2 2 2\n1 0\n-1 0\n", "third number, 2.*no projection"),
        ("p cnf 2 2 -2\n1 0\n-1 0\n", "third number, -2"),
        ("p cnf 2 2 2\nc p show 1 0\n1 0\n-1 0\n", "projection of 1 variables"),
        ("p cnf 2 3 0\n1 0\n2 0\n", "third number, 0"),
        ("p cnf 2 2 2 2\n1 0\n-1 0\n", "more numbers"),
        ("p cnf 2 2 1 0 2\nc\n-1 0\n", "more numbers"),
        ("p cnf 2 2 2 0\n1 0\n-2 0\n", "more numbers"),
        ("p cnf 2 1\np cnf 3 1\n1 2 0", "second"),
        ("p pcnf 2 1 1\nvp 1 0\n1 2 0", "projected counting"),
    ],
)
def test_ambiguous_headers_are_refused(text, message, relaxed):
    with pytest.raises(pyksat.FormulaError, match=message):
        pyksat.Formula.from_string(text, relaxed=relaxed)


REPORTS = DATA / "reports"
TEXT = b"p cnf 3 2\n1 -2 0\n2 3 0\n"
CLAUSES = [[1, -2], [2, 3]]


@pytest.mark.parametrize(
    "data",
    [
        lzma.compress(TEXT, lzma.FORMAT_ALONE),
        zstd_with_window(31),
        lzma.compress(TEXT, filters=[{"id": lzma.FILTER_LZMA2, "dict_size": 256 << 20, "mf": lzma.MF_HC3}]),
        *(TEXT.decode().replace("-", dash).encode() for dash in "\u2212\u2013"),
    ],
    ids=["lzma", "zstd --long=31", "xz with 256 MiB", "minus", "en dash"],
)
def test_what_has_one_meaning_is_read(data):
    assert pyksat.Formula.from_string(data).clauses == CLAUSES


@pytest.mark.parametrize("name", ["legacy-lzma.cnf.lzma", "unicode-minus.cnf"])
def test_reported_files_are_read(name):
    assert run("solve", REPORTS / name).returncode == 10


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ((REPORTS / "variable-zero-gives-unsat.cnf").read_bytes(), "variables start at 1"),
        ((REPORTS / "tar-archive.tar.gz").read_bytes(), "tar archive.*tar -xf"),
        (b"\x04\x22\x4d\x18\x64\x40", "lz4 -d"),
        (b"p inccnf\n1 2 0\na 1 0\n", "iCNF.*--assume"),
        (zstd_with_window(32), "too large.*too much memory"),
        (b"p cnf 2 1\nw 1 0.25\n1 2 0\n", "line 2.*weight lines"),
        (b"p cnf 2 1\n1 2 0\nw -1 0.25 0\n", "line 3.*weight lines"),
        (b"p cnf 2 1\nvp 1 0\n1 2 0\n", "c p show"),
        (b"p cnf 2 1\nk 2 1 2 0\n", "cardinality"),
        (b"p cnf 2 1\nr 0.5 1 0\n1 2 0\n", "quantifiers"),
    ],
    ids=["variable 0", "tar", "lz4", "iCNF", "window", "weights", "late weights", "vp", "KNF", "SSAT"],
)
def test_the_rest_is_refused_by_name(data, message):
    with pytest.raises(pyksat.FormulaError, match=message):
        pyksat.Formula.from_string(data)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress])
@pytest.mark.parametrize("rest", [bytes(512), b"\n", b"-1 0\n"])
def test_bytes_after_the_compressed_data_are_named(compress, rest):
    with pytest.raises(pyksat.FormulaError, match="other bytes follow"):
        pyksat.Formula.from_string(compress(TEXT) + rest)
