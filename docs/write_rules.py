"""Write the second half of rules.md again from the rules' declarations: `python docs/write_rules.py`."""

import sys
from itertools import groupby
from pathlib import Path

from semdesk.actions.rule_reference import rule_table
from semdesk_calc.engine.declarations import GRADE_MEANINGS, RULES
from semdesk_calc.engine.versions import MODIFICATIONS
from semdesk_calc.money import number_text
from semdesk_calc.vocabulary import TERMS

PAGE = Path(__file__).with_name("rules.md")
MARKER = "<!-- The rest is written by `python docs/write_rules.py`. -->"


def table(headings, rows):
    def line(cells):
        return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(headings), "|---" * len(headings) + "|", *map(line, rows)])


def rule_row(rule, described):
    formula = f"`{rule.formula}`" if rule.arithmetic else f"{rule.formula}."
    dated = "" if described.in_force == "all days" else f"**{described.in_force.capitalize()}.** "
    version = f"With `{rule.mod}`. " if rule.mod else ""
    working = dated + version + formula + (f"<br>{rule.caveat}" if rule.caveat else "")
    return f"`{rule.name}` {described.title}", described.applies_to, working, rule.paragraph, rule.grade


def input_row(term):
    default = "" if term.default is None else number_text(term.default)
    return (
        f"`{term.name}`",
        term.title,
        term.measure,
        term.level,
        default or ("0 where not listed" if term.sparse else ""),
    )


def reference():
    yield "## Grades"
    yield table(["Grade", "Meaning"], GRADE_MEANINGS.items())
    yield "## Rule versions"
    mods = [(f"`{m.name}`", m.changes, m.in_force_from or "never", m.date_note) for m in MODIFICATIONS.values()]
    yield table(["Name", "Changes", "In force from", "Note"], mods)
    rules = [rule for rules in RULES.values() for rule in rules]
    described = dict(zip(rules, rule_table().itertuples(), strict=True))
    # A module's docstring heads its rules. The loss adjustments share one function, so they follow their neighbours.
    modules = [rule.function.__module__ for rule in rules]
    for place in reversed(range(len(rules) - 1)):
        if "<locals>" in rules[place].function.__qualname__:
            modules[place] = modules[place + 1]
    for module, pairs in groupby(zip(modules, rules, strict=True), key=lambda pair: pair[0]):
        yield f"## {sys.modules[module].__doc__.partition(':')[0]}"
        rows = [rule_row(rule, described[rule]) for _, rule in pairs]
        yield table(["Figure", "For", "Rule", "Paragraph", "Grade"], rows)
    yield "## Inputs"
    used = {name for rule in rules for name in rule.inputs}
    inputs = [term for name, term in TERMS.items() if name in used and (name not in RULES or name == "QM")]
    yield table(["Name", "Meaning", "Measure", "One for each", "Default"], map(input_row, inputs))
    defaults = [f"`{name}` {number_text(TERMS[name].default)}" for name in RULES if TERMS[name].default is not None]
    yield f"These calculated figures have a default too, for days without their inputs: {', '.join(defaults)}."


def fresh_page():
    introduction = PAGE.read_text(encoding="utf-8").partition(MARKER)[0]
    return introduction + "\n\n".join([MARKER, *reference()]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(fresh_page(), encoding="utf-8", newline="\n")
