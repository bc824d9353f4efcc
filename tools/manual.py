"""Writes the manual page, the shell completion or the reference page from `emplace describe`.

Usage: manual.py man|completion|reference COMMANDS.json OUTPUT
"""

import json
import re
import sys
from pathlib import Path
from typing import Any, Callable, Iterator

Entry = dict[str, Any]
Lines = Iterator[str]

PURPOSE = "place things apart, or place things to cover"
LENGTHS = (
    "A length takes a unit: 500m, 2.5km, 1000ft, 3mi, 10nmi. A bare number is in the layer's or "
    "the cost table's own unit. A layer is named FILE or FILE|layername=NAME."
)
EXIT_STATUS = {
    0: "An answer.",
    1: "Bad data, or a failed read or write.",
    2: "Bad arguments.",
    3: "Proven infeasible.",
    130: "Interrupted; the best answer so far is written.",
}
SHARED_TITLE = "Shared options"


def synopsis(parameter: Entry) -> str:
    value = "|".join(parameter["choices"]) or parameter["placeholder"] or ""
    if parameter["positional"]:
        return value
    letter = f"-{parameter['letter']}, " if parameter["letter"] else ""
    return f"{letter}--{parameter['name']} {value}".strip()


def meaning(parameter: Entry) -> str:
    default = f" Default: {parameter['default']}." if parameter["default"] else ""
    return f"{parameter['help']}{default}"


def shared_parameters(commands: list[Entry]) -> list[Entry]:
    """Those that half the commands declare alike, to be explained once."""
    shared: list[Entry] = []
    for command in commands:
        for parameter in command["parameters"]:
            users = sum(parameter in other["parameters"] for other in commands)
            if 2 * users >= len(commands) and parameter not in shared:
                shared.append(parameter)
    return shared


def own_parameters(command: Entry, shared: list[Entry]) -> list[Entry]:
    return [parameter for parameter in command["parameters"] if parameter not in shared]


def shared_note(command: Entry, shared: list[Entry]) -> str:
    names = {parameter["name"] for parameter in command["parameters"]}
    taken = [f"--{one['name']}" for one in shared if one in command["parameters"]]
    lacking = [f"--{one['name']}" for one in shared if one["name"] not in names]
    if not taken:
        return ""
    if len(taken) < len(lacking):
        return f"Of the shared options it takes {', '.join(taken)}."
    return f"It takes the shared options{' except ' * bool(lacking)}{', '.join(lacking)}."


# ---- Manual page ----


def roff(text: str) -> str:
    escaped = text.replace("\\", r"\e").replace("-", r"\-").replace("\n", " ")
    return r"\&" + re.sub(r"[^ -~]", lambda found: rf"\[u{ord(found[0]):04X}]", escaped)


def roff_list(items: dict[str, str]) -> Lines:
    for term, text in items.items():
        yield from (".TP", rf"\fB{roff(term)}\fR", roff(text))


def man(described: Entry) -> Lines:
    commands = described["commands"]
    shared = shared_parameters(commands)
    yield f'.TH EMPLACE 1 "" "Emplace {described["version"]}" "User Commands"'
    yield from (".SH NAME", rf"emplace \- {PURPOSE}", ".ad l", ".nh", ".SH SYNOPSIS")
    for command in commands:
        yield from (roff(command["usage"]), ".br")
    yield from (".SH DESCRIPTION", roff(LENGTHS))
    for command in commands:
        yield f'.SH "EMPLACE {command["name"].upper()}"'
        yield from (roff(command["question"]), ".PP", roff(command["help"]))
        yield from roff_list({synopsis(p): meaning(p) for p in own_parameters(command, shared)})
        yield from (".PP", roff(f"{shared_note(command, shared)} Examples:".strip()))
        for example in command["examples"]:
            yield from (".IP", roff(example))
    yield f'.SH "{SHARED_TITLE.upper()}"'
    yield from roff_list({synopsis(parameter): meaning(parameter) for parameter in shared})
    yield '.SH "EXIT STATUS"'
    yield from roff_list({str(status): text for status, text in EXIT_STATUS.items()})


# ---- Reference page ----


def prose(text: str) -> str:
    return re.sub(r"--[a-z][a-z-]*", r"`\g<0>`", text).replace("<", "&lt;")


def table(heading: str, rows: dict[str, str]) -> Lines:
    if rows:
        yield from (f"| {heading} | Meaning |", "| --- | --- |")
        for term, text in rows.items():
            cells = (f"`{term}`", prose(text))
            yield "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
        yield ""


def reference(described: Entry) -> Lines:
    commands = described["commands"]
    shared = shared_parameters(commands)
    yield "<!-- Made from `emplace describe` by `cmake --build build --target reference`. -->"
    yield from ("# Command reference", "")
    yield from (f"- [{one['name']}](#{one['name']}): {one['question']}" for one in commands)
    yield from ("", LENGTHS, "")
    for command in commands:
        yield from (f"## {command['name']}", "", f"    {command['usage']}", "")
        yield from (prose(f"{command['help']} {shared_note(command, shared)}".strip()), "")
        own = own_parameters(command, shared)
        yield from table("Option", {synopsis(parameter): meaning(parameter) for parameter in own})
        yield from table("Layer", {layer["name"]: layer["help"] for layer in command["layers"]})
        yield from ("Examples:", "", *(f"    {example}" for example in command["examples"]), "")
        for tool in command["tools"]:
            yield from (f"In QGIS: *{tool['title']}*, `emplace:{tool['id']}`.", "")
    yield from (f"## {SHARED_TITLE}", "")
    yield from table("Option", {synopsis(parameter): meaning(parameter) for parameter in shared})
    yield from ("## Exit status", "")
    yield from table("Status", {str(status): text for status, text in EXIT_STATUS.items()})


# ---- Completion ----


def completion(described: Entry) -> Lines:
    commands = described["commands"]
    names = " ".join(command["name"] for command in commands)
    yield "# Bash completion for emplace. Where nothing is offered, file names are."
    yield "_emplace() {"
    yield '    local word=${COMP_WORDS[COMP_CWORD]} options="" choices=""'
    yield '    case "${COMP_WORDS[1]} ${COMP_WORDS[COMP_CWORD - 1]}" in'
    yield from (f"    {case}" for command in commands for case in choice_cases(command))
    yield from ("    esac", '    case "${COMP_WORDS[1]}" in')
    for command in commands:
        flags = [f"--{one['name']}" for one in command["parameters"] if not one["positional"]]
        yield f"    {command['name']}) options='{' '.join([*flags, '--help'])}' ;;"
    yield "    esac"
    yield "    if ((COMP_CWORD == 1)); then"
    yield f"        choices='{names} --help --version'"
    yield from ("    elif [[ $word == -* ]]; then", "        choices=$options", "    fi")
    yield '    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")'
    yield from ("}", "complete -o default -F _emplace emplace")


def choice_cases(command: Entry) -> Lines:
    for parameter in command["parameters"]:
        if parameter["choices"]:
            choices = " ".join(parameter["choices"])
            yield f"'{command['name']} --{parameter['name']}') choices='{choices}' ;;"


WRITERS: dict[str, Callable[[Entry], Lines]] = {
    "man": man,
    "completion": completion,
    "reference": reference,
}

if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in WRITERS:
        sys.exit(__doc__)
    lines = WRITERS[sys.argv[1]](json.loads(Path(sys.argv[2]).read_text(encoding="utf-8")))
    Path(sys.argv[3]).write_text("\n".join(lines).rstrip() + "\n", encoding="utf-8")
