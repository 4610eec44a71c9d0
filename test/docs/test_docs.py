"""What the documentation copies from the product is still true, and its links lead somewhere."""
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from urllib.parse import unquote, urlsplit

ROOT = Path(__file__).resolve().parents[2]


def read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"^```.*?^```", "", read(page), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def relative_links(page):
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    return [link for link in re.findall(r"\]\(([^)\s]+)", text) if not urlsplit(link).scheme]


def is_dead(page, link):
    parts = urlsplit(link)
    target = (page.parent / unquote(parts.path)).resolve() if parts.path else page
    if not target.exists() or not target.is_relative_to(ROOT):
        return True
    return parts.fragment and target.suffix == ".md" and parts.fragment not in anchors(target)


class Docs(unittest.TestCase):
    maxDiff = None

    def test_the_table_of_reasons_is_that_of_the_library(self):
        header = read("lib/decision/reason.h")
        reasons = re.findall(r'X\(\w+, "(.*?)", (\d+), (\d+), "(.*)"\)', header)
        self.assertEqual(len(reasons), len(re.findall(r"^\s*X\(", header, re.MULTILINE)))
        self.assertTrue(reasons)
        rows = [f"| `{code}` | {int(status) or '-'} | {int(warning) or '-'} | {sentence} |"
                for code, status, warning, sentence in reasons]
        self.assertEqual(re.findall(r"^\| `.*", read("docs/reasons.md"), re.MULTILINE), rows)

    def test_the_calls_in_the_readme_are_those_of_the_minimal_example(self):
        [block] = re.findall(r"^```c\n(.*?)^```", read("README.md"), re.MULTILINE | re.DOTALL)
        calls = re.findall(r"mcptt_\w+\(.*\)", block)
        self.assertTrue(calls)
        self.assertEqual([call for call in calls if call not in read("examples/minimal.c")], [])

    @unittest.skipUnless("MCPTT" in os.environ, "the mcptt command is not built")
    def test_the_picture_is_what_the_demo_draws(self):
        with tempfile.TemporaryDirectory() as directory:
            drawn = Path(directory, "demo.svg")
            subprocess.run([os.environ["MCPTT"], "demo", "--svg", drawn], check=True,
                           stdout=subprocess.DEVNULL)
            self.assertEqual(read("docs/demo.svg").split("\n"), read(drawn).split("\n"),
                             "run: mcptt demo --svg docs/demo.svg")

    def test_the_files_in_the_conformance_tables_exist(self):
        for page in ("client", "controlling", "participating", "private"):
            lines = read(f"docs/conformance/{page}.md").splitlines()
            role = "controlling" if page == "private" else page
            rows = [line.split(" | ")[2:4] for line in lines
                    if line.startswith("| ") and not line.startswith("| Clause")]
            self.assertTrue(rows)
            self.assertEqual([name for row in rows for top, cell in zip(("lib", "test"), row)
                              for name in re.findall("`(.*?)`", cell) or [cell]
                              if name != "Not built"
                              if not any((ROOT / folder / name).exists()
                                         for folder in (f"{top}/{role}", top, ""))], [])

    def test_the_files_that_comments_and_the_architecture_name_exist(self):
        files = [str(path) for top in ("docs", "examples", "include", "lib", "test")
                 for path in (ROOT / top).rglob("*.*")]
        texts = [comment for source in (ROOT / "lib").rglob("*.[ch]")
                 for comment in re.findall(r"/\*.*?\*/", read(source), re.DOTALL)]
        texts.append(read("docs/architecture.md"))
        names = set(re.findall(r"\b[a-z][\w/-]*\.(?:c|h|md)\b", " ".join(texts)))
        self.assertTrue(names)
        self.assertEqual([name for name in sorted(names)
                          if not any(file.endswith("/" + name) for file in files)], [])

    def test_no_relative_link_is_dead(self):
        pages = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
        links = [(page, link) for page in pages for link in relative_links(page)]
        self.assertTrue(links)
        self.assertEqual([f"{page.relative_to(ROOT)}: {link}"
                          for page, link in links if is_dead(page, link)], [])


if __name__ == "__main__":
    unittest.main()
