"""Faults of gauges and interruptions of loading, anywhere in synthetic records whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from pipeline.materials.reduction import reduce_specimen
from pipeline.materials.specimen import Loading, MaterialOptions
from tests.materials import records
from tests.materials.records import GAUGE_FAULTS, INTERRUPTIONS

STEELS, SEEDS = ["mild", "plateau", "cold"], range(12)


def warnings(result):
    return {note.code for note in result.notes if note.severity != "info"}


def anywhere(record, random, lowest):
    return record.sample_at(np.exp(random.uniform(np.log(lowest), np.log(0.85 * record.at_peak))))


def assert_elastic_and_yield(result, record):
    assert result.modulus.value_mpa == pytest.approx(record.modulus, rel=0.03)
    assert result.yield_mpa == (record.offset_yield and pytest.approx(record.offset_yield, rel=0.015))
    assert result.upper_yield_mpa == (record.upper_yield and pytest.approx(record.upper_yield, rel=0.01))


def reduce(record, **strains):
    return reduce_specimen(
        record.specimen, Loading(record.stress * record.specimen.area_mm2, strains), MaterialOptions()
    )


@pytest.mark.parametrize("interrupt", INTERRUPTIONS)
@pytest.mark.parametrize("kind", STEELS)
def test_an_interruption_changes_no_result_of_a_bar(kind, interrupt):
    for random in map(np.random.default_rng, SEEDS):
        record = records.bar(random, kind)
        result = interrupt(record, anywhere(record, random, 0.0004), random).reduce(random)
        assert_elastic_and_yield(result, record)
        assert result.strain_at_peak == pytest.approx(record.at_peak, rel=0.05)
        assert warnings(result) <= ({"several_loadings"} if interrupt is records.grip_slip else set())


@pytest.mark.parametrize("kind", STEELS)
def test_a_grips_slip_is_taken_out_of_the_crossheads_travel(kind):
    for random in map(np.random.default_rng, SEEDS):
        record = records.bar(random, kind, modulus=90_000)
        at = record.sample_at(random.uniform(0.3, 0.9) * record.offset_yield / record.modulus)
        slipped = records.grip_slip(record, at, random)
        result = slipped.reduce(random)
        assert_elastic_and_yield(result, record)
        # A fall to a low load is a seating cycle, and the modulus is measured after it.
        if 0.16 * record.stress.max() < slipped.stress[at + 1] < 0.9 * slipped.stress[at]:
            assert "grip_slip" in warnings(result)


@pytest.mark.parametrize("has_dip", [False, True])
@pytest.mark.parametrize("kind", STEELS)
def test_a_long_slide_in_the_grips_is_no_yield(kind, has_dip):
    for random in map(np.random.default_rng, SEEDS):
        record = records.bar(random, kind, modulus=90_000)
        assert warnings(record.reduce(random)) == set()
        at = record.sample_at(random.uniform(0.35, 0.75) * record.offset_yield / record.modulus)
        slid = records.grip_slip(record, at, random) if has_dip else record
        travel = 0.005 * np.clip((np.arange(len(slid.strain)) - at) / (1 if has_dip else 4), 0, 1)
        result = replace(slid, strain=slid.strain + travel).reduce(random)
        assert_elastic_and_yield(result, record)
        # A shallow dip is only a remark, and a deep one a seating cycle.
        assert has_dip or "grip_slip" in warnings(result)


@pytest.mark.parametrize("kind", STEELS)
def test_an_extensometer_that_slides_on_a_yielded_bar_gives_no_strain_at_peak(kind):
    for random in map(np.random.default_rng, SEEDS):
        record = records.bar(random, kind)
        result = replace(record, strain=np.minimum(record.strain, 0.008 + 0.03 * record.strain)).reduce(random)
        assert_elastic_and_yield(result, record)
        assert (result.strain_at_peak, warnings(result)) == (None, {"gauge_lost"})


@pytest.mark.parametrize("fault", GAUGE_FAULTS)
@pytest.mark.parametrize("kind", [*STEELS, "concrete", "masonry"])
def test_after_a_gauges_fault_each_strain_is_right_or_empty_with_a_warning(kind, fault):
    for random in map(np.random.default_rng, SEEDS):
        record = records.bar(random, kind) if kind in STEELS else records.prism(random, kind)
        at = anywhere(record, random, 0.006 if kind in STEELS else 0.35 * record.at_peak)
        result = fault(record, at, random).reduce(random)
        assert_elastic_and_yield(result, record)
        assert warnings(result) & {"gauge_lost", "gauge_ended", "gauge_rezeroed"}
        assert result.strain_at_peak in (None, pytest.approx(record.at_peak, rel=0.05))
        rise = slice(record.stress.argmax())
        assert np.nanmax(np.abs(result.modulus.strain - record.strain)[rise]) < 0.03 * record.at_peak


@pytest.mark.parametrize("fault", [records.frozen, records.reads_zero, records.taken_off, records.blank])
def test_a_gauge_lost_before_yield_gives_no_yield(fault):
    for random in map(np.random.default_rng, SEEDS):
        record = records.bar(random, "cold")
        at = record.sample_at(random.uniform(0.2, 0.9) * record.offset_yield / record.modulus)
        result = fault(record, at, random).reduce(random)
        assert (result.yield_mpa, result.upper_yield_mpa, result.strain_at_peak) == (None, None, None)
        assert warnings(result)


def test_the_pause_in_which_an_extensometer_is_taken_off_is_no_upper_yield():
    for random in map(np.random.default_rng, SEEDS):
        record = records.bar(random, "cold")
        at = record.sample_at(0.007)
        assert_elastic_and_yield(
            records.blank(records.pause(record, at, random), at + 9, random).reduce(random), record
        )


@pytest.mark.parametrize("fault", GAUGE_FAULTS)
def test_a_sound_gauge_carries_on_for_a_faulty_one(fault):
    random = np.random.default_rng(1)
    record = records.prism(random, "concrete")
    faulty = fault(record, record.sample_at(0.6 * record.at_peak), random)
    result = reduce(record, a=1.1 * record.strain, b=0.9 * faulty.strain)
    assert result.strain_at_peak == pytest.approx(record.at_peak, rel=0.02)


@pytest.mark.parametrize("interrupt", INTERRUPTIONS)
@pytest.mark.parametrize("kind", ["mild", "cold"])
def test_the_load_alone_tells_an_upper_yield_from_an_interruption_in_hardening(kind, interrupt):
    for random in map(np.random.default_rng, SEEDS):
        record = records.bar(random, kind)
        result = reduce(interrupt(record, anywhere(record, random, 0.03), random))
        assert result.upper_yield_mpa == (record.upper_yield and pytest.approx(record.upper_yield, rel=0.01))


def test_two_specimens_in_one_record_are_no_loop():
    record = records.prism(np.random.default_rng(0), "concrete")
    both = replace(record, stress=np.append(record.stress, 1.05 * record.stress))
    assert "several_loadings" in warnings(reduce(both, a=np.tile(record.strain, 2)))


def test_one_wild_reading_ends_no_range():
    record = records.bar(np.random.default_rng(0), "mild")
    strain = record.strain.copy()
    strain[[record.sample_at(0.005), record.sample_at(0.03)]] = 0.5, 0
    result = reduce(record, a=strain)
    assert_elastic_and_yield(result, record)
    assert (result.strain_at_peak, warnings(result)) == (pytest.approx(record.at_peak, rel=0.01), set())
