"""Time-against-quality plots."""
from itertools import cycle
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from .model import Plot

# Okabe and Ito's colours, for colour-blind readers.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
STYLE = {"svg.fonttype": "none", "svg.hashsalt": "emplace", "font.size": 9,
         "axes.spines.top": False, "axes.spines.right": False}


def draw(plot: Plot, path: Path) -> None:
    """A curve holds its value until the next point. One named for a bound is dashed."""
    with rc_context(STYLE):
        figure = Figure(figsize=(7, 3.4), layout="constrained")
        axes = figure.subplots()
        for (label, points), colour, marker in zip(plot.curves.items(), cycle(COLOURS),
                                                   cycle("osD^v")):
            if points:
                seconds, values = zip(*points)
                axes.step(seconds, values, where="post", label=label, color=colour, marker=marker,
                          markevery=[-1], linestyle="--" if "bound" in label.lower() else "-")
        axes.set(xscale="log", xlabel="Seconds", ylabel=plot.quantity)
        axes.set_title(plot.title, loc="left", fontweight="bold")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(color="#e3e6ea")
        axes.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path, metadata={"Date": None, "Creator": None})
