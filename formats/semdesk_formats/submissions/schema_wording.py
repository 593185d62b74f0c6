"""xmlschema's errors in a user's words."""

import re
from typing import Any

from lxml import etree
from xmlschema import XMLSchemaChildrenValidationError, XMLSchemaDecodeError, XMLSchemaValidationError

_FACETS = {
    "fractionDigits": "a number with at most {} decimal places",
    "totalDigits": "a number of at most {} digits",
    "maxLength": "at most {} characters",
    "minLength": "at least {} characters",
    "length": "exactly {} characters",
    "minInclusive": "{} or more",
    "maxInclusive": "{} or less",
    "minExclusive": "more than {}",
    "maxExclusive": "less than {}",
}
_TYPES = {
    "decimal": "a number with a full stop for decimals",
    "integer": "a whole number",
    "dateTime": "a time such as 2025-01-24T13:00:00Z",
    "date": "a day such as 2025-01-24",
    "boolean": "true or false",
}
_MOST_CHOICES, _LONGEST_PATTERN, _LONGEST_VALUE = 8, 80, 60


def wording(error: XMLSchemaValidationError) -> tuple[etree._Element | None, str, str]:
    """The element at fault, what is wrong with it, and the fix."""
    element: Any = error.elem
    name = f"<{_local(element.tag)}>" if element is not None else "The document"
    reason = re.sub(r"\{[^{}]*[:/][^{}]*\}", "", error.reason or error.message).rstrip(".")
    if isinstance(error, XMLSchemaChildrenValidationError):
        return _children_wording(error, element, name)
    if missing := re.match(r"missing required attribute '(.+)'", reason):
        return element, f"{name} lacks the attribute {missing[1]}.", "Add it."
    if wanted := _wanted(error):
        attribute = re.match(r"attribute ([^\s=]+)=", reason)
        value = element.get(attribute[1], error.obj) if attribute else (element.text or "")
        holder = f"{attribute[1]} of {name}" if attribute else name
        shown = f"'{value}'" if len(str(value)) <= _LONGEST_VALUE else f"{len(str(value))} characters long"
        return element, f"{holder} is {shown}, which the schema does not allow.", f"Give {wanted}."
    return element, f"{name}: {reason}.", "Correct it to match the schema."


def _local(tag: object) -> str:
    return str(tag).rpartition("}")[2]


def _children_wording(error: Any, parent: Any, name: str) -> tuple[etree._Element, str, str]:
    expected = " or ".join(f"<{_local(each.name)}>" for each in (error.expected or ())[:_MOST_CHOICES] if each.name)
    if error.index >= len(parent):
        return parent, f"{name} ends too early.", f"Add {expected or 'what the schema requires'}."
    child = parent[error.index]
    fix = f"Put {expected} here." if expected else "Remove it, or move it to where the schema has it."
    return child, f"<{_local(child.tag)}> is not expected at this place in {name}.", fix


def _wanted(error: XMLSchemaValidationError) -> str:
    validator: Any = error.validator
    if isinstance(error, XMLSchemaDecodeError):
        primitive = _local(getattr(validator, "name", ""))
        return _TYPES.get(primitive, f"a value of the type {primitive}")
    facet = _local(getattr(getattr(validator, "elem", None), "tag", ""))
    if facet in _FACETS:
        return _FACETS[facet].format(validator.value)
    if facet == "enumeration":
        choices = [str(choice) for choice in validator.enumeration]
        more = f" or another of its {len(choices)} codes" if len(choices) > _MOST_CHOICES else ""
        return f"one of {', '.join(choices[:_MOST_CHOICES])}{more}"
    if facet == "pattern":
        pattern, holder = " or ".join(validator.regexps), _local(validator.parent.name or "")
        if _local(getattr(validator.base_type, "name", "")) in ("dateTime", "date"):
            return f"{_TYPES[_local(validator.base_type.name)]}, as the schema's type {holder} spells it"
        return f"text that matches {pattern}" if len(pattern) <= _LONGEST_PATTERN else f"text in the form of {holder}"
    return ""
