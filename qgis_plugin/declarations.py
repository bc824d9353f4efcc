"""What `emplace describe` declared when the plugin was packaged.

The copy inside the plugin keeps the tools listed, and models loadable, without the program.
"""

import json
import re
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Optional


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: str
    label: str
    help: str
    default: Optional[str]
    parent: Optional[str]
    choices: list[str]
    extensions: list[str]
    geometries: list[str]
    minimum: Optional[float]
    maximum: Optional[float]
    required: bool
    advanced: bool
    repeatable: bool
    sweeps: bool
    positional: bool
    numeric: bool
    takes_raster: bool


@dataclass(frozen=True)
class Layer:
    name: str
    title: str
    help: str


@dataclass(frozen=True)
class Tool:
    id: str
    command: str
    title: str
    group: str
    tags: list[str]
    help: str
    parameters: list[Parameter]
    layers: list[Layer]
    figures: list[str]


@dataclass(frozen=True)
class Catalogue:
    version: str
    tools: list[Tool]


def load() -> Catalogue:
    described = json.loads(Path(__file__).with_name("commands.json").read_text(encoding="utf-8"))
    tools = [_tool(tool, command) for command in described["commands"] for tool in command["tools"]]
    return Catalogue(described["version"], tools)


def _tool(tool: dict[str, Any], command: dict[str, Any]) -> Tool:
    parameters = []
    for entry in command["parameters"]:
        parameter = Parameter(**{field.name: entry[field.name] for field in fields(Parameter)})
        parameter = replace(parameter, help=_with_labels(parameter.help, command))
        if parameter.name in tool["requires"]:
            parameter = replace(parameter, required=True, advanced=False)
        if not entry["shell_only"] and parameter.name not in tool["omits"]:
            parameters.append(parameter)
    return Tool(
        id=tool["id"],
        command=command["name"],
        title=tool["title"],
        group=tool["group"],
        tags=tool["tags"],
        help=tool["help"],
        parameters=parameters,
        layers=[Layer(**layer) for layer in command["layers"]],
        figures=command["figures"],
    )


def _with_labels(text: str, command: dict[str, Any]) -> str:
    """Calls the options in a help text what the dialog calls them."""
    labels = {f"--{entry['name']}": f"“{entry['label']}”" for entry in command["parameters"]}
    return re.sub(r"--[a-z][a-z-]*", lambda found: labels.get(found[0], found[0]), text)
