"""The exported struts' loops against the test's."""

import numpy as np
import scipy

from pipeline.reports.figures import Figures
from pipeline.reports.page import Column, Section, Text, table
from pipeline.reports.plot import Plot, Series
from pipeline.reports.sections.lateral import load_plot
from pipeline.store.campaign_data import CampaignData, column
from pipeline.wording import Wording
from schemas.declare import Row

_VALUES = {"rDisp": "r_disp", "rForce": "r_force", "gK1": "g_k1", "gD1": "g_d1"}


def loop_section(data: CampaignData, figures: Figures, frame: Row, w: Wording) -> Section:
    if not (fits := data.of("hysteresis_fits", frame)):
        return Section("", [])
    points, name = data.of("hysteresis_curves", frame), frame["frame_id"]
    travel, measured, modelled = (column(points, name) for name in ("displacement_mm", "wall_kn", "model_kn"))
    loops = [Series(travel, measured, w("Wall alone"), kind="trace"), Series(travel, modelled, "Pinching4", 0, "thin")]
    distance = np.cumsum(np.abs(np.diff(travel, prepend=0)))
    energies = [
        Series(distance, scipy.integrate.cumulative_trapezoid(load, travel, initial=0), label, style)
        for load, label, style in ((measured, w("Wall alone"), 2), (modelled, "Pinching4", 0))
    ]
    energy = Plot(w("Distance travelled (mm)"), w("Energy (kN·mm)"), energies)
    values = table(
        w,
        "",
        fits,
        *(Column(heading, key, 2) for heading, key in _VALUES.items()),
        Column("Load error, rms (%)", "rms_error_pct", 2),
        Column("Energy, model / test", "energy_ratio"),
    )
    return Section(
        w("The fitted loops"),
        [
            figures.add(name, "loops", w("report.loops.figure", frame_id=name), load_plot(frame, loops, w)),
            figures.add(name, "energy", w("report.loops.energy", frame_id=name), energy),
            values,
            Text(w("report.loops.caution"), "note"),
        ],
    )
