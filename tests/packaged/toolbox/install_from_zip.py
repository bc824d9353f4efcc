"""Runs inside the QGIS desktop: installs the zip as a user would, and presses Run in the dialog."""
import json
import os
import traceback
from pathlib import Path

import processing
import pyplugin_installer
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.utils import iface


def install_and_run():
    pyplugin_installer.instance().installFromZipFile(os.environ["PLUGIN_ZIP"])
    iface.addVectorLayer(os.environ["SITES"], "", "ogr")
    dialog = processing.createAlgorithmDialog("emplace:pack", {"DISTANCE": 100})
    waiting = QEventLoop()
    dialog.algorithmFinished.connect(waiting.quit)
    QTimer.singleShot(0, dialog.runButton().click)
    waiting.exec()
    layers = QgsProject.instance().mapLayers().values()
    return {layer.name(): [layer.featureCount(), layer.renderer().type()] for layer in layers}


def main():
    try:
        outcome = install_and_run()
    except Exception:
        outcome = traceback.format_exc()
    Path(os.environ["OUTCOME"]).write_text(json.dumps(outcome))
    os._exit(0)  # quitting would ask whether to save the project


QTimer.singleShot(0, main)
