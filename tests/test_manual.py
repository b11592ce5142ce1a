"""What the manual links to, names and shows is really there."""

import doctest
import re

import pytest
import typer
import yaml

from judge.cli.app import app
from tests.manual import GUIDES, PAGES, blocks, prose
from tests.support import ROOT

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
OPTION = r"(?<![\w-])--[a-z][a-z-]*"


def anchors(page):
    """Return the anchors that GitHub gives to the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Yield the file and the anchor of each link within the project."""
    for target in re.findall(r"\]\((?!https://)([^)]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


@each_page
def test_every_link_resolves(page):
    for path, anchor in links(page):
        assert path.exists()
        assert not anchor or anchor in anchors(path), f"{path.name} has no #{anchor}"


def test_the_readme_links_to_every_page():
    assert set(PAGES[1:]) <= {path for path, _ in links(ROOT / "README.md")}


@each_page
def test_every_path_and_benchmark_exists(page):
    folders = r"judge|solutions|tests|configs|examples|benchmarks|testdata|docs|\.ci"
    paths = re.findall(rf"`((?:{folders})/[\w./-]*)`", prose(page))
    modules = re.findall(r"python\s-m\s([\w.]+)", page.read_text())
    paths += [module.replace(".", "/") + ".py" for module in modules if module != "judge"]
    assert not [path for path in paths if not (ROOT / path).exists()]


def test_every_page_that_the_code_names_exists():
    sources = [
        path
        for folder in ("judge", "solutions", "benchmarks", "configs", "examples")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".yaml")
    ]
    named = {name for path in sources for name in re.findall(r"docs/\S+\.md", path.read_text())}
    assert named and not [name for name in named if not (ROOT / name).exists()]


@each_page
def test_every_command_takes_the_options_shown(page):
    commands = typer.main.get_command(app).commands
    shown = r"(?:^\$ |`|run: )polyjudge ([a-z]+)([^`\n]*)"
    scripts = [block.text for block in blocks(page.read_text()) if block.language == "sh"]
    text = page.read_text() + re.sub("(?m)^", "$ ", "".join(scripts))
    for name, rest in re.findall(shown, text, re.MULTILINE):
        taken = {option for parameter in commands[name].params for option in parameter.opts}
        assert set(re.findall(OPTION, rest)) <= taken | {"--help"}, f"{name}{rest}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>> " in page.read_text()], ids=lambda page: page.name
)
def test_the_python_examples(page):
    text = "\n".join(block.text for block in blocks(page.read_text()) if block.language == "python")
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried and not failed


@pytest.mark.parametrize("guide", GUIDES, ids=lambda page: page.name)
def test_a_guide_names_each_file_that_it_has_the_reader_write(guide):
    for block in blocks(guide.read_text()):
        assert not block.file or f"`{block.file}`" in prose(guide)
        assert block.language != "yaml" or yaml.safe_load(block.text)
