"""The whole reduction of one specimen."""

from dataclasses import dataclass, field

from pipeline.curves.arrays import Array
from pipeline.materials import flexure, load_record, steel, strength
from pipeline.materials.gauge_range import Rig
from pipeline.materials.modulus import Modulus, default_method, measure_modulus
from pipeline.materials.specimen import Loading, MaterialOptions, Specimen
from pipeline.notes import Note, Refusal

_PLAUSIBLE_MODULUS_MPA = {"steel": (120_000, 280_000), "concrete": (4000, 80_000)}
_USUAL_MODULUS_MPA = (30, 70_000)
_DIAL_TOLERANCE = 0.02
# A pointer halts anywhere between the upper and the lower yield.
_YIELD_TOLERANCE = 0.05
# The softest steels yield at about half their tensile strength; a slip of unit or digit gives a tenth.
_LEAST_YIELD_SHARE = 0.35


@dataclass(frozen=True, eq=False)
class SpecimenResult:
    has_failed: bool
    peak_load_n: float | None
    area_mm2: float | None
    strength_mpa: float | None
    density_kg_m3: float | None
    modulus: Modulus | None = None
    strain_at_peak: float | None = None
    yield_mpa: float | None = None
    upper_yield_mpa: float | None = None
    load_n: Array | None = None
    stress_mpa: Array | None = None
    notes: list[Note] = field(default_factory=list)


def reduce_specimen(specimen: Specimen, loading: Loading | None, options: MaterialOptions) -> SpecimenResult:
    """Raises Refusal where the result would be implausible."""
    notes: list[Note] = []
    # A modulus run starts under its lower load and returns to it, which is no offset.
    load = load_record.positive_load(loading.load_n, notes, zero=specimen.test != "modulus") if loading else None
    peak, has_failed = _peak(specimen, load, notes)
    area = strength.stressed_area_mm2(specimen)
    if area is None and specimen.test == "splitting":
        notes.append(Note("warning", "missing_input.cylinder_sizes"))
    elif area is None and specimen.test in flexure.TESTS:
        notes.append(Note("warning", "missing_input.beam_sizes"))
    elif area is None:
        notes.append(
            Note("warning", "missing_input.panel_sizes" if specimen.test == "diagonal" else "missing_input.face_sizes")
        )
    failure = strength.strength_mpa(specimen, peak, area) if peak and area and has_failed else None
    if failure and specimen.test == "flexure_4_point":
        notes.append(Note("info", "middle_third"))
    density = _density(specimen, notes)
    dial_yield = _dial_yield(specimen, peak if has_failed else None, area, notes)
    if load is None or loading is None or area is None:
        _check_one_loading(specimen, load, None, notes)
        return SpecimenResult(has_failed, peak, area, failure, density, yield_mpa=dial_yield, load_n=load, notes=notes)
    stress = load * strength.stress_per_load(specimen, area)
    # A typed failure load sets the modulus range where the gauges came off early.
    ultimate = max(failure or 0.0, float(stress.max()))
    modulus = _modulus(specimen, stress, ultimate, loading, options, notes)
    _check_one_loading(specimen, load, modulus, notes)
    at_peak = offset_yield = upper_yield = None
    if modulus and failure and peak == load.max():
        at_peak = load_record.strain_at_peak(load, modulus.strain)
        if specimen.test == "compression" and load_record.was_unloaded_intact(load, modulus.strain):
            notes.append(Note("warning", "stopped_run"))
    if specimen.test == "tension":
        offset_yield, upper_yield = _yields(stress, modulus)
        recorded = [value for value in (offset_yield, upper_yield) if value]
        if not recorded:
            offset_yield = dial_yield
        elif dial_yield and all(abs(dial_yield / value - 1) > _YIELD_TOLERANCE for value in recorded):
            notes.append(Note("warning", "yield_differs", typed_mpa=dial_yield, logged_mpa=recorded[0]))
    return SpecimenResult(
        has_failed, peak, area, failure, density, modulus, at_peak, offset_yield, upper_yield, load, stress, notes
    )


def _dial_yield(specimen: Specimen, failure_n: float | None, area_mm2: float | None, notes: list[Note]) -> float | None:
    typed_n = specimen.yield_load_n
    if not (typed_n and area_mm2 and failure_n and specimen.test == "tension"):
        return None
    if not _LEAST_YIELD_SHARE * failure_n <= typed_n <= failure_n:
        notes.append(Note("warning", "implausible_yield", yield_kn=typed_n / 1e3, peak_kn=failure_n / 1e3))
        return None
    return typed_n / area_mm2


def _yields(stress: Array, modulus: Modulus | None) -> tuple[float | None, float | None]:
    if not modulus:
        return steel.yields_mpa(stress, None)
    plastic = modulus.strain - stress / modulus.value_mpa
    return steel.yields_mpa(stress[modulus.start :], plastic[modulus.start :])


def _check_one_loading(specimen: Specimen, load: Array | None, modulus: Modulus | None, notes: list[Note]) -> None:
    if load is None or specimen.test == "modulus":
        return
    if load_record.was_loaded_twice(load, modulus.strain if modulus else None) and load_record.has_failed(load):
        notes.append(Note("warning", "several_loadings"))


def _peak(specimen: Specimen, load: Array | None, notes: list[Note]) -> tuple[float | None, bool]:
    """The peak load, and whether it is a failure load."""
    typed = specimen.max_load_n
    if load is None:
        if typed is None:
            notes.append(Note("warning", "missing_input.specimen_load"))
        return typed, typed is not None and specimen.test != "modulus"
    logged = float(load.max())
    if specimen.test == "modulus":
        return logged, False
    if not load_record.has_failed(load):
        if typed and typed >= (1 - _DIAL_TOLERANCE) * logged:
            notes.append(Note("info", "typed_peak.specimen"))
            return typed, True
        notes.append(Note("warning", "not_failed.specimen", load_kn=logged / 1e3))
        return logged, False
    if (drop := load_record.final_drop(load)) < (0.1 if specimen.test == "tension" else 0.04):
        notes.append(Note("warning", "barely_failed", drop=drop))
    if typed and abs(typed / logged - 1) > _DIAL_TOLERANCE:
        notes.append(Note("warning", "peak_differs.specimen", typed_kn=typed / 1e3, logged_kn=logged / 1e3))
    return logged, True


def _density(specimen: Specimen, notes: list[Note]) -> float | None:
    density = strength.density_kg_m3(specimen)
    low, high = strength.PLAUSIBLE_DENSITY_KG_M3.get(specimen.material, strength.USUAL_DENSITY_KG_M3)
    if density is None or low <= density <= high:
        return density
    notes.append(
        Note("warning", "implausible_density", density=density, low=low, high=high, material=specimen.material)
    )
    return None


def _modulus(
    specimen: Specimen, stress: Array, ultimate: float, loading: Loading, options: MaterialOptions, notes: list[Note]
) -> Modulus | None:
    if not loading.strains or specimen.test in strength.WITHOUT_MODULUS:
        return None
    method = default_method(specimen.material, specimen.test)
    if specimen.test != "modulus":
        method = dict(options.modulus_methods).get(specimen.material, method)
    rig = Rig(specimen.test == "tension", loading.is_apparent)
    try:
        modulus = measure_modulus(stress, loading.strains, method, ultimate, notes, rig)
    except Refusal as refusal:
        notes.append(Note("warning", "no_modulus.because", reason=refusal.text))
        return None
    low, high = _PLAUSIBLE_MODULUS_MPA.get(specimen.material, _USUAL_MODULUS_MPA)
    if modulus.value_mpa > high or (modulus.value_mpa < low and not loading.is_apparent):
        notes.append(
            Note(
                "warning",
                "implausible_modulus.specimen",
                value_mpa=modulus.value_mpa,
                low=low,
                high=high,
                material=specimen.material,
            )
        )
        return None
    return modulus
