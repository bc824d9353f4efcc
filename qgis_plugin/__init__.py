"""Emplace in the QGIS Processing toolbox: a thin front end to the `emplace` program."""


def classFactory(iface: object) -> object:
    from .provider import Plugin

    return Plugin()
