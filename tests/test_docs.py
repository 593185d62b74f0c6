"""The manual is run: its `$ semdesk` lines and Python blocks, page by page, beside a fresh copy of the sample."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

CHECKOUT = Path(__file__).resolve().parents[1]
PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md"))]


def parsed(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def examples(page):
    """Each as (line number, language, text). A console block gives one for each of its semdesk commands."""
    for token in parsed(page):
        if token.type == "fence" and token.info == "python":
            yield token.map[0] + 2, "python", token.content
        elif token.type == "fence" and token.info == "console":
            for command in re.finditer(r"^\$ (semdesk\b(?:.*\\\n)*.*)", token.content, re.MULTILINE):
                line = token.map[0] + 2 + token.content.count("\n", 0, command.start())
                yield line, "console", command[1].replace("\\\n", " ")


def links(page):
    for token in parsed(page):
        for child in token.children or []:
            if child.type in ("link_open", "image"):
                yield child.attrs.get("href") or child.attrs["src"]


def anchors(page):
    tokens = parsed(page)
    headings = [tokens[index + 1].content for index, token in enumerate(tokens) if token.type == "heading_open"]
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    for link in links(page):
        address = urlsplit(link)
        if not address.scheme:
            target = page.parent / unquote(address.path) if address.path else page
            if not target.exists() or (address.fragment and address.fragment not in anchors(target)):
                yield link


def run_command(command, cli):
    """As a shell would, with patterns and `> FILE`. What follows a pipe is left out."""
    words = shlex.split(command.split(" | ")[0], comments=True)[1:]
    words, saved_as = (words[:-2], Path(words[-1])) if words[-2:-1] == [">"] else (words, None)
    words = [found for word in words for found in ("*" in word and sorted(map(str, Path().glob(word)))) or [word]]
    if words[:1] in ([], ["gui"]):
        # The window waits for its user unless it takes pictures, and it needs a Qt application of its own.
        if "--snapshot" in words:
            subprocess.run([sys.executable, "-m", "semdesk", *words], check=True, timeout=600)
        return 0, ""
    ran = cli(*words)
    if saved_as:
        saved_as.write_text(ran.out, encoding="utf-8")
    return ran.code, ran.err


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=lambda page: page.name)
def test_the_examples_on_a_page_run_in_order(page, demo_folder, tmp_path, monkeypatch, cli):
    shutil.copytree(demo_folder, tmp_path / "sample")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for line, language, text in examples(page):
        if language == "python":
            exec(compile("\n" * (line - 1) + text, page, "exec"), names)
        else:
            code, messages = run_command(text, cli)
            assert code in (0, 1), f"{page.name}, line {line}: {text}\n{messages}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_leads_somewhere(page):
    assert list(broken_links(page)) == []


def test_a_faulty_page_is_caught(tmp_path, cli):
    page = tmp_path / "page.md"
    page.write_text(
        "# A `title`, here\n[a](#a-title-here) [b](#gone) ![c](gone.png) [d](page.md) [e](https://example.com/)\n"
        "```console\n$ semdesk --version\nsemdesk 1\n$ semdesk no-such \\\n  command\n```\n"
        "```text\n$ semdesk not-run\n```\n",
        encoding="utf-8",
    )
    assert list(broken_links(page)) == ["#gone", "gone.png"]
    assert [(line, run_command(text, cli)[0]) for line, _, text in examples(page)] == [(4, 0), (6, 2)]
