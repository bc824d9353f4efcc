"""Any source goes in, and any sink comes out, with its attributes intact."""
import json

import pytest
from qgis.core import (
    NULL,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime


def test_a_memory_layer_gives_the_answer_and_its_figures(toolbox):
    sites = toolbox.row_of_points(0, 6, 12)
    result = toolbox.run("pack", INPUT=sites, DISTANCE=10)
    assert toolbox.column(result["OUTPUT"]) == ["0", "12"]
    assert toolbox.column(result["OUTPUT"], "site_id") == ["1", "3"]
    assert result["OUTPUT"].crs() == sites.crs()
    figures = [result[key] for key in ("COUNT", "OBJECTIVE", "BOUND", "GAP", "STATUS")]
    assert figures == [2, 2, 2, 0, "optimal"]
    assert result["SUMMARY"].startswith("2 of 3 sites fit")
    assert result["SUMMARY"] in toolbox.log.lines


def test_selected_features_only(toolbox):
    sites = toolbox.row_of_points(0, 6, 12, 30)
    sites.selectByIds([2, 4])
    selection = QgsProcessingFeatureSourceDefinition(sites.id(), selectedFeaturesOnly=True)
    chosen = toolbox.run("pack", INPUT=selection, DISTANCE=10)["OUTPUT"]
    assert toolbox.column(chosen) == ["6", "30"]
    assert toolbox.column(chosen, "site_id") == ["2", "4"]


def test_a_filtered_file(toolbox, samples):
    schools = QgsVectorLayer(str(samples / "mesa_schools.gpkg"))
    schools.setSubsetString("school <= 3")
    chosen = toolbox.run("pack", INPUT=schools, DISTANCE=1)["OUTPUT"]
    assert toolbox.column(chosen, "school") == [1, 2, 3]
    assert chosen.crs() == schools.crs()


def test_unsaved_edits(toolbox):
    sites = toolbox.row_of_points(0, 6)
    sites.startEditing()
    sites.deleteFeature(1)
    for place in (50, 90):
        sites.addFeature(toolbox.feature(sites, f"POINT({500000 + place} 5000000)", f"new {place}"))
    chosen = toolbox.run("pack", INPUT=sites, DISTANCE=10)["OUTPUT"]
    assert sorted(toolbox.column(chosen)) == ["6", "new 50", "new 90"]
    sites.rollBack()


@pytest.mark.parametrize("how", ["delimited text", "table", "path"])
def test_a_text_table_in_degrees(toolbox, tmp_path, how):
    path = tmp_path / "três sítios.csv"
    path.write_text("name;lon;lat\nwest;10;0\nmiddle;10.06;0\neast;10.12;0\n", encoding="utf-8")
    uri = f"{path.as_uri()}?delimiter=;&xField=lon&yField=lat&crs=EPSG:4326"
    source = {
        "delimited text": QgsVectorLayer(uri, "sites", "delimitedtext"),
        "table": QgsVectorLayer(str(path), "sites"),
        "path": path,
    }[how]
    chosen = toolbox.run("pack", INPUT=source, DISTANCE=10000)["OUTPUT"]
    assert toolbox.column(chosen) == ["west", "east"]
    assert chosen.crs().authid() == "EPSG:4326"


@pytest.mark.parametrize(
    "unit, metres", [(0, 1), (1, 1000), (2, 0.3048), (3, 1609.344), (4, 1852), ("km", 1000)]
)
@pytest.mark.parametrize("crs, end", [("EPSG:4326", 0.00898315284), ("EPSG:2223", 3280.84)])
def test_units_hold_on_any_layer(toolbox, unit, metres, crs, end):
    start = 0 if crs == "EPSG:4326" else 700000
    rows = [(f"POINT({start} 0)",), (f"POINT({start + end} 0)",)]
    kilometre = toolbox.layer(f"Point?crs={crs}", rows)
    result = toolbox.run(
        "pack", INPUT=kilometre, DISTANCE_UNIT=unit, OUTPUT_RUNS="memory:",
        DISTANCE_SWEEP=f"{999 / metres}, {1001 / metres}",
    )
    assert toolbox.column(result["OUTPUT_RUNS"], "count") == [2, 1]


def test_a_layer_without_a_crs_takes_plain_numbers(toolbox):
    sites = toolbox.layer("Point?crs=", [(f"POINT({x} 0)",) for x in (0, 6, 12)])
    assert not sites.crs().isValid()
    result = toolbox.run("pack", INPUT=sites, DISTANCE=10)
    assert result["COUNT"] == 2
    assert not result["OUTPUT"].crs().isValid()


def test_attributes_come_through(toolbox):
    fields = {
        "code:string": "007", "geom:string": "Zoë", "emplace_key_1:long": 2**40,
        "site_id:double": 0.1, "day:date": QDate(2020, 2, 29), "open:boolean": True,
        "note:string": NULL,
        "seen:datetime": QDateTime(QDate(2020, 2, 29), QTime(13, 5, 7, 250), Qt.TimeSpec.UTC),
        "opens:time": QTime(8, 30), "tags:stringlist": ["a,b", "c"],
    }
    definition = "Point?crs=EPSG:32633" + "".join(f"&field={field}" for field in fields)
    sites = toolbox.layer(definition, [("POINT(500000 0)", *fields.values())], name="gpkg/../ é")
    chosen = toolbox.run("pack", INPUT=sites, DISTANCE=10)["OUTPUT"]
    assert chosen.fields().names()[: len(fields)] == sites.fields().names()
    assert next(chosen.getFeatures()).attributes()[: len(fields)] == list(fields.values())


def test_nested_properties_and_names_that_differ_only_in_case(toolbox, tmp_path):
    properties = {"Name": "upper", "name": "lower", "tags": {"shop": "café", "level": None}}
    point = {"type": "Point", "coordinates": [1, 2]}
    path = tmp_path / "shops.geojson"
    path.write_text(json.dumps({"type": "Feature", "properties": properties, "geometry": point}))
    (shop,) = toolbox.run("pack", INPUT=path, DISTANCE=1, WEIGHT=NULL)["OUTPUT"].getFeatures()
    assert [shop["Name"], shop["name_2"], json.loads(shop["tags"])] == list(properties.values())


def test_repeated_feature_ids_lose_no_row(toolbox, tmp_path):
    features = [{"type": "Feature", "id": key, "geometry": {"type": "Point", "coordinates": [x, 0]}}
                for x, key in enumerate([5, 5, 6])]
    path = tmp_path / "joined.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert toolbox.run("pack", INPUT=path, DISTANCE=1)["OUTPUT"].featureCount() == 3


@pytest.mark.parametrize(
    "kind, values", [("long", [7, 9]), ("long", [7, 7]), ("string", ["a", "b"])]
)
def test_a_field_called_fid_loses_no_row_and_no_value(toolbox, tmp_path, kind, values):
    rows = [(f"POINT({500000 + 100 * at} 0)", value) for at, value in enumerate(values)]
    sites = toolbox.layer(f"Point?crs=EPSG:32633&field=fid:{kind}", rows)
    result = toolbox.run("pack", INPUT=sites, DISTANCE=10, OUTPUT=tmp_path / "out.gpkg")
    assert toolbox.column(result["OUTPUT"], "fid") == values


def test_an_invalid_polygon_does_not_stop_the_run(toolbox):
    rows = [("POLYGON((0 0, 9 9, 9 0, 0 9, 0 0))",), ("POLYGON((12 0, 20 0, 20 9, 12 0))",)]
    parcels = toolbox.layer("Polygon?crs=EPSG:3857", rows)
    assert toolbox.run("pack", INPUT=parcels, DISTANCE=5)["COUNT"] == 1


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "csv"])
def test_file_sinks_with_spaces_and_accents(toolbox, tmp_path, extension):
    path = tmp_path / f"résultat $(final).{extension}"
    for _ in range(2):
        toolbox.run("pack", INPUT=toolbox.row_of_points(0, 6, 12), DISTANCE=10, OUTPUT=path)
        assert toolbox.column(str(path)) == ["0", "12"]


def test_further_layers_are_optional(toolbox):
    sites = toolbox.row_of_points(0, 6, 12)
    assert "OUTPUT_SITES" not in toolbox.run("pack", INPUT=sites, DISTANCE=10)
    further = {f"OUTPUT_{name}": "memory:" for name in ("SITES", "ZONES", "RUNS")}
    result = toolbox.run("pack", INPUT=sites, DISTANCE=10, **further)
    assert toolbox.column(result["OUTPUT_SITES"], "status") == ["selected", "blocked", "selected"]
    areas = [zone.geometry().area() for zone in result["OUTPUT_ZONES"].getFeatures()]
    assert areas == pytest.approx([314.16, 314.16], rel=0.01)
    assert toolbox.column(result["OUTPUT_RUNS"], "objective") == [2]


def test_results_load_styled_with_points_on_top(toolbox):
    outputs = {key: "memory:" for key in ("OUTPUT", "OUTPUT_SITES", "OUTPUT_ZONES")}
    values = {"INPUT": toolbox.row_of_points(0, 6, 12), "DISTANCE": 10, **outputs}
    result = toolbox.processing.runAndLoadResults("emplace:pack", values)
    project = QgsProject.instance()
    renderer = project.mapLayer(result["OUTPUT_SITES"]).renderer()
    assert "\"status\" = 'blocked'" in [
        rule.filterExpression() for rule in renderer.rootRule().children()
    ]
    order = [layer.id() for layer in project.layerTreeRoot().layerOrder()]
    assert order[:3] == [result[key] for key in outputs]


def test_pictures_page_and_model_are_outputs(toolbox, tmp_path):
    starts = {"MAP": ("carte é.png", b"\x89PNG"), "CHART": ("chart.pdf", b"%PDF"),
              "REPORT": ("page.html", b"<!doctype html")}
    files = {key: tmp_path / name for key, (name, _) in starts.items()}
    files["MAP"].write_text("an earlier map")
    result = toolbox.run(
        "pack", INPUT=toolbox.row_of_points(0, 6, 12), DISTANCE_SWEEP="5:15:5", **files,
        BACKGROUND=toolbox.row_of_points(3), EXPORT_MODEL=tmp_path / "model.lp",
    )
    for key, (_, start) in starts.items():
        assert result[key] == str(files[key])
        assert files[key].read_bytes().lower().startswith(start.lower())
    assert len(list(tmp_path.glob("model*.lp"))) == 3
    assert [result[key] for key in ("COUNT", "OBJECTIVE", "STATUS")] == [6, None, "optimal"]
