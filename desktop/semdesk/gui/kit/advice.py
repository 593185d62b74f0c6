"""A problem's fix is worded for the command line. In the window, it names the place that does the same."""

import re

_IN_THE_WINDOW = {
    r"(here )?with 'semdesk workspace map-(name|column)'": "under Names on the Data page",
    r"use --timezone UTC": "choose UTC at the top of the Data page, and add the file again",
    r"'semdesk template \w+ -o FILE\.xlsx'": "File > Save a blank template",
    r"Start from 'semdesk template \w+'": "Start from File > Save a blank template",
    r"Make one with 'semdesk import [^']*'": "Make one with File > New workspace",
    r"'semdesk offer( \w+)?'": "the Offers page",
    r"name the earlier file or its workspace too": "add the earlier file on the Data page",
    r"'semdesk trial \w+'": "the Bid trials page",
    r"'semdesk meter \w+'": "the Meter data page",
}


def for_the_window(advice: str) -> str:
    for command, place in _IN_THE_WINDOW.items():
        advice = re.sub(command, place, advice)
    return advice
