"""The checker page: it says what pascheck says, and never anything else."""

import base64
import json
import os
import re
import subprocess
from pathlib import Path

from playwright.sync_api import Page, expect

from support import HERE, LIMITS, NAME, SOURCE, BrowserTest, certified, run, shown

PAGE = Path(os.environ["CHECKER_PAGE"])
VECTORS = HERE.parent / "archive/format-1"
# A module that only runs its start function, of which five bytes are put in.
MODULE = "0061736d01000000 010401600000 03020100 080100 0a0a01 0800 {} 000b"
TRAPS, NEVER_ENDS = MODULE.format("0000000000"), MODULE.format("03400c000b")

DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, content] of files) {
    dataTransfer.items.add(new File([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))], name));
  }
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  return document.getElementById("status").textContent + document.getElementById("result").textContent;
}"""


def drop(page: Page, *paths: Path) -> str:
    """Returns what is shown straight afterwards."""
    files = [[path.name, base64.b64encode(path.read_bytes()).decode()] for path in paths]
    return str(page.evaluate(DROP, files))


def verdict(page: Page) -> str:
    page.wait_for_selector(".verdict:not(.checking)")
    return page.inner_text("#verdict")


def swap_module(page: Page, module: str) -> str:
    swap = "(it, module) => { const old = it.textContent; it.textContent = module; return old }"
    return str(page.locator("#module").evaluate(swap, module))


def encoded(module: str) -> str:
    return base64.b64encode(bytes.fromhex(module)).decode()


class Checker(BrowserTest):
    def after_a_valid_one(self) -> Page:
        page = self.open(PAGE)
        drop(page, self.certificate("valid"))
        self.assertEqual(verdict(page), "valid")
        return page

    def assert_only(self, page: Page, word: str, reason: str) -> None:
        self.assertEqual(verdict(page), word)
        self.assertIn(reason, page.inner_text("#detail"))
        self.assertEqual(page.locator("#result *, #sources *, .valid").count(), 0)

    def assert_agrees(self, page: Page, path: Path) -> None:
        wanted = json.loads(run("pascheck", "--json", path))
        self.assertEqual(verdict(page), wanted["verdict"])
        texts = "(all) => all.map((it) => it.textContent)"
        found = page.locator("#detail, #digest, #open li").evaluate_all(texts)
        digest = [wanted["digest"]] if "digest" in wanted else []
        self.assertEqual(found, [wanted["detail"], *digest, *map(shown, wanted.get("open", []))])

    def test_a_dropped_certificate_gets_the_verdict_and_digest_of_pascheck(self) -> None:
        page = self.open(PAGE)
        self.photograph(page, "checker-empty")
        for name, word in [
            ("valid", "valid"),
            ("forged", "invalid"),
            ("incomplete", "incomplete"),
            ("truncated", "unreadable"),
            ("transplanted", "valid"),
        ]:
            with self.subTest(name):
                at_once = drop(page, self.certificate(name))
                self.assertEqual(at_once, f"checking: there is no verdict yetFile: {name}.pcert")
                self.assertEqual(verdict(page), word)
                self.assert_agrees(page, self.certificate(name))
                self.assertEqual(
                    page.locator("details").count() > 0, word in {"valid", "incomplete"}
                )
                self.photograph(page, f"checker-{name}")
        self.assertIn("not about its sources", page.inner_text("#result"))
        self.assert_fits(page)

    def test_every_conformance_vector_gets_the_verdict_of_pascheck(self) -> None:
        page, vectors = self.open(PAGE), sorted(VECTORS.glob("*/*.pcert"))
        self.assertGreater(len(vectors), 400)
        for path in vectors:
            with self.subTest(path.name):
                drop(page, path)
                self.assert_agrees(page, path)

    def test_a_file_that_is_chosen_again_is_read_again(self) -> None:
        page, path = self.open(PAGE), self.certificate("chosen")
        for name, word in [("valid", "valid"), ("forged", "invalid")]:
            path.write_bytes(self.certificate(name).read_bytes())
            with page.expect_file_chooser() as chooser:
                page.click("#choose")
            chooser.value.set_files(path)
            expect(page.locator("#verdict")).to_have_text(word, timeout=30_000)

    def test_markup_in_names_and_sources_stays_text(self) -> None:
        page, path = self.open(PAGE), self.folder / NAME
        path.write_bytes(self.certificate("valid").read_bytes())
        drop(page, path)
        self.assertEqual(verdict(page), "valid")
        page.locator("summary").last.click()
        expect(page.locator(".text")).to_have_count(2)
        texts = [shown(text).removesuffix("\n") for text in [SOURCE, LIMITS]]
        self.assertEqual(page.locator(".text").all_text_contents(), texts)
        self.assertEqual(page.text_content("#status bdi"), shown(NAME))
        self.assertEqual(page.text_content("summary b"), shown(NAME))
        self.assertEqual((page.locator("img").count(), page.title()), (0, "Check a certificate"))

    def test_a_long_source_is_cut_and_says_so(self) -> None:
        page, path = self.open(PAGE), self.certificate("long")
        path.write_bytes(certified(self.folder, "program p; begin end.\n" + "{ é }\n" * 60_000))
        drop(page, path)
        self.assert_agrees(page, path)
        self.assertIn("Only the start", page.inner_text("details > p"))

    def test_a_trap_leaves_no_verdict_and_spoils_no_later_check(self) -> None:
        page = self.after_a_valid_one()
        checker = swap_module(page, encoded(TRAPS))
        drop(page, self.certificate("valid"))
        self.assert_only(page, "not checked", "unreachable")
        self.photograph(page, "checker-trap")
        swap_module(page, checker)
        drop(page, self.certificate("valid"))
        self.assertEqual(verdict(page), "valid")

    def test_an_endless_check_can_be_stopped_or_replaced(self) -> None:
        page = self.after_a_valid_one()
        checker = swap_module(page, encoded(NEVER_ENDS))
        drop(page, self.certificate("valid"))
        page.wait_for_timeout(500)
        page.click("#stop")
        self.assert_only(page, "not checked", "stopped it")
        drop(page, self.certificate("valid"))
        swap_module(page, checker)
        drop(page, self.certificate("forged"))
        self.assert_only(page, "invalid", "digest")

    def test_the_answer_for_an_earlier_file_is_never_shown(self) -> None:
        page = self.open(PAGE)
        valid = base64.b64encode(self.certificate("valid").read_bytes()).decode()
        # The page is kept busy, so the first answer is waiting when the second file comes.
        busy = "for (const end = Date.now() + 1000; Date.now() < end; );"
        race = f"(one) => {{ const drop = {DROP}; drop(one); {busy} drop([]) }}"
        page.evaluate(race, [["valid.pcert", valid]])
        page.wait_for_timeout(500)
        self.assert_only(page, "not checked", "one file")

    def test_huge_empty_and_several_files_are_refused(self) -> None:
        page, path = self.after_a_valid_one(), self.certificate("huge")
        for size, reason in [(2**32 + 9, "larger than 1 GiB"), (2**26, "not a"), (0, "not a")]:
            with path.open("wb") as file:
                file.truncate(size)
            page.set_input_files("#file", path)
            self.assert_only(page, "unreadable", reason)
        drop(page, self.certificate("valid"), self.certificate("forged"))
        self.assert_only(page, "not checked", "one file")

    def test_the_policy_allows_no_request(self) -> None:
        page = self.open(PAGE)
        policy = page.get_attribute("meta[http-equiv]", "content") or ""
        sources = set(
            re.sub(r"'sha256-\S+'|[\w-]+-src|base-uri|form-action|;", " ", policy).split()
        )
        self.assertEqual(sources, {"'none'", "'wasm-unsafe-eval'", "blob:"})
        attempt = "fetch('data:,').then(() => 'allowed', () => 'refused')"
        self.assertEqual(page.evaluate(attempt), "refused")

    def test_without_scripts_it_says_why_nothing_happens(self) -> None:
        self.assertIn("scripts are turned off", self.open(PAGE, scripts=False).inner_text("body"))

    def test_the_build_replaces_no_other_kind_of_file(self) -> None:
        build = HERE.parents[1] / "verifier/trusted/page/build.py"
        target = self.folder / "limits.inc"
        done = subprocess.run([build, target], capture_output=True, text=True, check=False)
        self.assertIn("is not a checker page", done.stderr)
        self.assertEqual((done.returncode, target.read_text()), (1, LIMITS))
