"""The inputs of a plane-stress analysis, from the command, the stored frame and the defaults."""

from pipeline.notes import Refusal
from pipeline.structure.wall.analysis import combination_factors
from pipeline.structure.wall.dynamics import DesignSpectrum, Spectrum, TabledSpectrum
from pipeline.structure.wall.model import Opening, Solid, Surround, Wall, check_wall
from pipeline.wording import Message, joined
from schemas.declare import Row

_PANEL = {
    "length_mm": "clear_length_mm",
    "height_mm": "clear_height_mm",
    "thickness_mm": "wall_thickness_mm",
    "modulus_mpa": "em_mpa",
}
_MEMBERS = {name: name for name in ("column_depth_mm", "column_width_mm", "beam_depth_mm", "beam_width_mm")} | {
    "concrete_modulus_mpa": "ec_mpa"
}
_OPTIONAL = {name: name for name in ("density_kg_m3", "opening_width_mm", "opening_height_mm")}
_OPTIONAL |= {"compressive_strength_mpa": "fm_mpa", "tensile_strength_mpa": "shear_strength_mpa"}
_DEFAULTS: Row = {"poisson": 0.15, "element": "quad", "lateral_kn": 10.0, "vertical_kn": 0.0, "top_mass_kg": 0.0}
_CONCRETE_POISSON, _CONCRETE_KG_M3, _LONG_PERIOD_S, _DOOR_OF_HEIGHT = 0.2, 2400.0, 20.0, 2 / 3


def wall_inputs(frame: Row | None, given: Row) -> Row:
    """What the command was `given`, completed from the stored frame and the defaults.

    Raises Refusal for what is missing.
    """
    given = {name: value for name, value in given.items() if value is not None}
    if frame and frame["kind"] == "bare":
        raise Refusal("no_wall")
    is_framed = not given.pop("alone", False) and (
        bool(given.keys() & _MEMBERS) or (frame or {}).get("kind") == "infilled"
    )
    needed = _PANEL | (_MEMBERS if is_framed else {})
    inputs = _DEFAULTS | (_from_frame(frame, needed | _OPTIONAL, is_framed) if frame else {}) | given
    inputs = {name: value for name, value in inputs.items() if is_framed or name not in _MEMBERS}
    if missing := [name for name in needed if not inputs.get(name)]:
        raise Refusal(
            "missing_input.wall",
            mends=joined([_how_to_supply(name, needed[name]) for name in missing], "{first} {second}"),
        )
    if bool(inputs.get("opening_width_mm")) != bool(inputs.get("opening_height_mm")) or ("sds" in inputs) != (
        "sd1" in inputs
    ):
        raise Refusal("missing_input.opening_or_spectrum")
    if height := inputs.get("opening_height_mm"):
        inputs.setdefault(
            "sill_mm", 0.0 if height > _DOOR_OF_HEIGHT * inputs["height_mm"] else (inputs["height_mm"] - height) / 2
        )
    inputs["model"] = "framed" if is_framed else "alone"
    inputs.setdefault("mesh_mm", as_wall(inputs).default_mesh_mm)
    check_wall(as_wall(inputs), inputs["mesh_mm"])
    inputs["combinations"] = _combinations(inputs)
    return inputs


def _from_frame(frame: Row, columns: dict[str, str], is_framed: bool) -> Row:
    """The masonry's measured values only: an estimate would make the analysis no check on the struts."""
    estimated = set((frame["estimated"] or "").split("|")) - {"ec_mpa"}
    values = {name: frame[column] for name, column in columns.items() if frame[column] and column not in estimated}
    return values | {"vertical_kn": (frame["axial_load_kn"] or 0.0) * (2 if is_framed else frame["kind"] == "wall")}


def _how_to_supply(name: str, column: str) -> Message:
    if name == "modulus_mpa":
        return Message("missing_input.wall_modulus")
    return Message(
        "missing_input.wall_option", option="--" + name.replace("_", "-"), column=column.replace("ec_mpa", "fc_mpa")
    )


def _combinations(inputs: Row) -> list[str]:
    has_density, has_spectrum = "density_kg_m3" in inputs, as_spectrum(inputs) is not None
    gravity = "D+" * has_density + "L+" * bool(inputs["vertical_kn"])
    combinations = inputs.get("combinations") or [gravity + ("E" if has_spectrum else "H")]
    cases = {case for text in combinations for case in combination_factors(text)}
    if not has_density and (has_spectrum or "D" in cases):
        raise Refusal("missing_input.density_for_loads")
    if "E" in cases and not has_spectrum:
        raise Refusal("missing_input.spectrum")
    return list(dict.fromkeys(combinations))


def as_wall(inputs: Row) -> Wall:
    opening = frame = None
    if inputs.get("opening_width_mm"):
        opening = Opening(inputs["opening_width_mm"], inputs["opening_height_mm"], inputs["sill_mm"])
    if inputs["model"] == "framed":
        concrete = Solid(inputs["concrete_modulus_mpa"], _CONCRETE_POISSON, _CONCRETE_KG_M3)
        frame = Surround(**{name: inputs[name] for name in _MEMBERS if name.endswith("_mm")}, concrete=concrete)
    masonry = Solid(inputs["modulus_mpa"], inputs["poisson"], inputs.get("density_kg_m3"))
    return Wall(inputs["length_mm"], inputs["height_mm"], inputs["thickness_mm"], masonry, opening, frame)


def as_spectrum(inputs: Row) -> Spectrum | None:
    if points := inputs.get("spectrum"):
        return TabledSpectrum(tuple(period for period, _ in points), tuple(value for _, value in points))
    return DesignSpectrum(inputs["sds"], inputs["sd1"], inputs.get("tl_s", _LONG_PERIOD_S)) if "sds" in inputs else None
