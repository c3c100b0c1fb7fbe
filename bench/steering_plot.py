"""Every wearer's steering figures, as a picture."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

_PICTURE = Path(__file__).parents[1] / "docs" / "images" / "steering.png"
_TITLES = ("Hit, %", "False move, %", "Stray, %", "Delay, ms")
_COLOURS = ("#999999", "#e69f00", "#0072b2")
_DELAY = 3


def draw(
    results: Mapping[tuple[str, str], NDArray[np.float64]],
    methods: Sequence[str],
    settings: Sequence[str],
    targets: Sequence[Sequence[float]],
) -> Path:
    figure = Figure((10, 6.5), layout="constrained")
    figure.suptitle("A dot is a wearer; a bar is the mean (for delay, the median)")
    for column, (axes, title) in enumerate(zip(figure.subplots(2, 2).flat, _TITLES, strict=True)):
        for place, (setting, target) in enumerate(zip(settings, targets, strict=True)):
            axes.hlines(target[column], place - 0.45, place + 0.45, "black", "dotted", lw=1)
            for method, colour, offset in zip(methods, _COLOURS, (-0.28, 0, 0.28), strict=True):
                if (method, setting) in results:
                    values, at = results[method, setting][:, column], place + offset
                    middle = np.nanmedian(values) if column == _DELAY else values.mean()
                    places = at + np.linspace(-0.08, 0.08, len(values))
                    axes.scatter(places, values, 10, colour, alpha=0.6, lw=0, clip_on=False)
                    axes.hlines(middle, at - 0.13, at + 0.13, colour, lw=3)
        axes.set_title(title)
        axes.set_xticks(range(len(settings)), settings)
        axes.spines[["top", "right"]].set_visible(False)
        if column:
            axes.set_yscale("symlog", linthresh=100 if column == _DELAY else 1, linscale=0.5)
            ticks = [tick * (100 if column == _DELAY else 1) for tick in (0, 1, 2, 5, 10, 20, 50)]
            axes.set_yticks(ticks, map(str, ticks))
            axes.set_ylabel("log scale")
        axes.set_ylim(bottom=0)

    keys = [Line2D([], [], color=colour, lw=3) for colour in _COLOURS]
    keys.append(Line2D([], [], color="black", linestyle="dotted", lw=1))
    figure.legend(keys, [*methods, "target"], loc="outside lower center", ncols=4, frameon=False)
    _PICTURE.parent.mkdir(exist_ok=True)
    figure.savefig(_PICTURE, dpi=100)
    return _PICTURE
