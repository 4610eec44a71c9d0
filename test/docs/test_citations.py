"""Each clause that the project cites exists in TS 24.379 V18.5.0, or says where it is from."""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.compile(r"(osip2|Kamailio) [\d.]+")
NUMBER = r"(?:\d{1,3}[AB]?|[A-H])(?:\.\d{1,2}[A-Z]{0,2})+"
CITATION = re.compile(rf"(?<![\w./:=@-])({NUMBER})(?![\w/]|\.\d)")
# What shows that the numbers after it, up to the end of the sentence, belong to another document.
OTHER_DOCUMENT = re.compile(r"RFC \d+|T[RS] (?!24\.379)\d\d\.\d{3}")


def known_clauses():
    lines = (ROOT / "test/docs/clauses.txt").read_text().splitlines()[1:]
    leaves = [number.split(".") for line in lines for number in line.split()]
    return {".".join(parts[:length]) for parts in leaves for length in range(1, len(parts) + 1)}


def of_other_releases():
    """From the conformance page: each such clause, with the words that mark its source."""
    section = (ROOT / "docs/conformance.md").read_text().split("## Clauses of other releases")[1]
    rows = [line.split(" | ") for line in section.split("\n## ")[0].splitlines()
            if re.match(r"\| \d", line)]
    return {number: row[1] for row in rows for number in re.findall(NUMBER, row[0])}


def passages(path):
    """Sentences and table rows of a page; sentences of the comments, and strings, of a source."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        text = re.sub(r"^```.*?^```|^    .*?$", "", text, flags=re.MULTILINE | re.DOTALL)
        pieces = re.split(r"\n\n|\n(?=[|-] )", text)
    else:
        pieces = re.findall(r'/\*.*?\*/|"(?:[^"\\\n]|\\.)*"', text, re.DOTALL)
    for piece in pieces:
        piece = re.sub(r"\s*\n[ *]*", " ", piece)
        yield from [piece] if piece.startswith("|") else re.split(r"(?<=[a-z)])\. ", piece)


def unknown_in(passage, clauses):
    passage = VERSION.sub("", passage)
    other = OTHER_DOCUMENT.search(passage)
    cited = CITATION.findall(passage[:other.start()] if other else passage)
    # A number of two parts is as likely to be a measurement or a version, unless it is an annex's.
    return [number for number in cited if number not in clauses
            and (number.count(".") > 1 or re.search("[A-H]", number))
            and not re.fullmatch(r"[0-3](\.\d+){2,3}|(127|192)\..*", number)]


def is_marked(number, text, others):
    text = re.sub(r"\s*\n[ *]*", " ", text)
    return any(f"{number}.".startswith(f"{clause}.") and mark in text
               for clause, mark in others.items())


class Citations(unittest.TestCase):
    maxDiff = None

    def test_each_cited_clause_exists(self):
        clauses = known_clauses()
        files = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md"),
                 *(path for top in ("lib", "include", "examples")
                   for path in (ROOT / top).rglob("*.[ch]"))]
        others = of_other_releases()
        self.assertEqual(sorted({f"{path.relative_to(ROOT)}: {number}" for path in files
                                 for passage in passages(path)
                                 for number in unknown_in(passage, clauses)
                                 if not is_marked(number, path.read_text(), others)}), [])

    def test_a_wrong_number_is_found_unless_it_belongs_to_another_document(self):
        clauses = known_clauses()
        self.assertEqual(unknown_in("see 10.1.1.4.8, 10.1.1.4.99 and G.44", clauses),
                         ["10.1.1.4.99", "G.44"])
        self.assertEqual(unknown_in("10.1.6, by RFC 3261 13.2.2.4", clauses), ["10.1.6"])

    def test_a_clause_of_another_release_needs_its_mark_in_the_same_file(self):
        others = of_other_releases()
        self.assertTrue(is_marked("10.1.6.2.1", "It is from a later\n * release.", others))
        self.assertFalse(is_marked("10.1.6.2.1", "It is from TR 24.883.", others))
        self.assertFalse(is_marked("10.1.7", "It is from a later release.", others))


if __name__ == "__main__":
    unittest.main()
