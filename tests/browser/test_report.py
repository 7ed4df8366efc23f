"""The page that pasaudit writes, as a browser shows and prints it."""

import json
import subprocess

from playwright.sync_api import Page

from support import NAME, PICTURES, SOURCE, BrowserTest, run, shown

GREEN_TEXTS = """() => [...document.querySelectorAll("section *")].filter((it) => {
  const [red, green, blue] = getComputedStyle(it).color.match(/\\d+/g).map(Number);
  return green > red + 20 && green > blue + 20;
}).map((it) => [it.closest(".source tr")?.id ?? "", it.textContent])"""


def line_with(text: str) -> str:
    return f"s0-{SOURCE[: SOURCE.index(text)].count(chr(10)) + 1}"


class Report(BrowserTest):
    def audit(self, name: str, scripts: bool = True) -> Page:
        output = self.folder / f"{name}.html"
        run("pasaudit", self.certificate(name), "--html", output)
        return self.open(output, scripts)

    def test_each_certificate_gets_its_verdict_and_only_a_valid_one_any_green(self) -> None:
        for name, verdict in [
            ("valid", "valid"),
            ("incomplete", "incomplete"),
            ("unsupported", "incomplete"),
            ("forged", "invalid"),
            ("transplanted", "mismatch"),
            ("truncated", "unreadable"),
        ]:
            with self.subTest(name):
                page = self.audit(name)
                self.photograph(page, f"report-{name}")
                self.assertEqual(page.inner_text(".verdict strong"), verdict)
                self.assertEqual(bool(page.evaluate(GREEN_TEXTS)), name == "valid")
                self.assertEqual(
                    "no run of the program" in page.inner_text("body"), name == "valid"
                )
                self.assert_fits(page)

    def test_it_opens_with_what_the_json_says_even_without_scripts(self) -> None:
        page = self.audit("valid", scripts=False)
        headings = page.locator("h2").all_inner_texts()
        self.assertEqual(headings[:2], ["What is proved", "What is not proved"])
        facts = json.loads(run("pasaudit", "--json", self.certificate("valid")))
        for section, field in [
            ("proved", "proved"),
            ("not-proved", "not_proved"),
            ("caveats", "caveats"),
            ("assumed", "assumptions"),
        ]:
            entries = page.locator(f"#{section} li").all_inner_texts()
            self.assertTrue(entries, section)
            for entry, fact in zip(entries, facts[field], strict=True):
                self.assertIn(fact["text"].replace("`", ""), entry)
        totals = page.locator("#kinds tbody tr:last-child td").all_inner_texts()[1:]
        self.assertEqual(sum(map(int, totals)), facts["obligations"]["total"])
        self.assertIn("no mark", page.inner_text("#legend"))

    def test_dead_code_is_not_green_and_each_sign_is_in_the_legend(self) -> None:
        page = self.audit("valid")
        green = {line for line, _ in page.evaluate(GREEN_TEXTS)}
        self.assertIn(line_with("total div parts"), green)
        for text in ["100 div n", "1 div (wanted", "'done'"]:
            self.assertNotIn(line_with(text), green)
            self.assertEqual(page.get_attribute(f"#{line_with(text)}", "class"), "barred")
        used, explained = (
            [tag.split()[0] for tag in page.locator(f"{place} .tag").all_inner_texts()]
            for place in [".source", "#legend"]
        )
        self.assertEqual(sorted(set(used)), sorted(explained))
        self.assertEqual(len(explained), 3)

    def test_markup_in_names_and_sources_stays_text(self) -> None:
        page = self.audit("incomplete")
        self.assertEqual(page.locator("script, img").count(), 0)
        lines = page.locator("#s0 td:nth-child(2)").all_text_contents()
        self.assertEqual(lines[:10], shown(SOURCE).splitlines()[:10])
        self.assertEqual(page.text_content("#s0 h2"), f"{shown(NAME)}, as embedded")
        page.locator("#open a").first.click()
        self.assertIn("✗ subscript", page.inner_text(":target"))

    def test_it_prints_whole_lines_with_their_marks(self) -> None:
        printed = PICTURES / "report.pdf"
        self.audit("valid").pdf(path=printed, format="A4")
        text = subprocess.check_output(["pdftotext", "-layout", printed, "-"], text=True)
        self.assertIn("What is not proved", text.split("\f")[0])
        self.assertRegex(text, r"Result := total div parts +✓ divisor")
        self.assertIn("WriteLn('<b>', Share(readings[wanted], wanted), '</b>');", text)
