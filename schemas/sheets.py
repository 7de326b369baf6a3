"""The two sheets that a lab fills in."""

from dataclasses import dataclass

from schemas.declare import Column, ColumnType


@dataclass(frozen=True)
class SheetColumn(Column):
    """`aliases` are other headings, without a unit. The first is the Indonesian one that `init` writes."""

    aliases: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Sheet:
    """The first column is the id."""

    name: str
    indonesian_name: str
    columns: tuple[SheetColumn, ...]

    @property
    def id(self) -> str:
        return self.columns[0].name


# Each value that a column of choices can take, and its other spellings; the first of them is Indonesian.
SPELLINGS = {
    "material": {
        "mortar": "mortar, spesi, adukan",
        "brick": "bata merah, bata, batu bata, clay brick, bricks",
        "aac": "bata ringan, hebel, bata hebel, aac block",
        "block": "batako, blok, blok beton, concrete block",
        "concrete": "beton",
        "masonry": "pasangan bata, pasangan, prisma, prism, masonry prism",
        "steel": "baja, tulangan, baja tulangan, besi, rebar",
    },
    "test": {
        "compression": "tekan, kuat tekan, uji tekan, compressive",
        "modulus": "modulus, modulus elastisitas, elastic modulus",
        "shear": "geser, kuat geser, uji geser, triplet",
        "diagonal": "diagonal, geser diagonal, tekan diagonal, diagonal compression",
        "tension": "tarik, kuat tarik, uji tarik, tensile",
        "splitting": "tarik belah, belah, kuat tarik belah, uji tarik belah, uji belah, splitting tensile, split",
        "flexure_3_point": "lentur satu titik, lentur 1 titik, three point bending",
        "flexure_4_point": "lentur dua titik, lentur 2 titik, four point bending",
    },
    "kind": {
        "bare": "portal kosong, kosong, portal terbuka, tanpa dinding, portal tanpa dinding, bare frame",
        "infilled": "portal berdinding, berdinding, dengan dinding, portal isi, infill, infilled frame",
        "wall": "dinding",
    },
    "unit_type": {
        "hollow_clay": "bata berlubang, bata berongga, hollow brick, perforated brick",
        "solid_clay": "bata merah, bata pejal, solid brick, clay brick",
        "aac": "bata ringan, hebel",
        "hollow_concrete": "batako berlubang, batako, hollow block",
        "solid_concrete": "batako pejal, solid block",
        "other": "lainnya, lain",
    },
    "bond": {"half_brick": "setengah bata, 1/2 bata", "one_brick": "satu bata, 1 bata"},
}


def _column(
    name: str,
    aliases: str,
    description: str,
    within: tuple[float, float] | None = None,
    kind: ColumnType = "text",
    required: bool = False,
) -> SheetColumn:
    low, high = within or (None, None)
    kind = "float" if within and kind == "text" else kind
    choices = tuple(SPELLINGS.get(name, ()))
    return SheetColumn(name, kind, description, required, choices, low, high, tuple(aliases.split(", ")))


_FILE = _column(
    "file",
    "Berkas, nama berkas, nama file, file name, logger file",
    "Logger file, within the campaign's folder; the files of one test joined by |",
)
_RECORD = _column("record", "Rekaman", "Which record, where the file holds several", (1, 1e6), "int")
_LOAD_CHANNEL = _column("load_channel", "Kanal Beban", "The load's channel, where the file leaves doubt")
_EXCLUDE = _column(
    "exclude",
    "Dikecualikan, kecualikan, excluded, alasan dikecualikan",
    "A reason here keeps the test out of means and calibrations",
)
_NOTES = _column("notes", "Keterangan, catatan, ket, note, remarks, comment, comments", "Free text")

SPECIMENS = Sheet(
    "specimens",
    "benda_uji",
    (
        _column(
            "specimen_id",
            "Kode Benda Uji, kode, benda uji, id, specimen, sample, sample id, kode sampel, no benda uji, "
            "specimen no, nama benda uji",
            "The specimen's name, unique in its campaign",
            required=True,
        ),
        _column("material", "Bahan, jenis bahan", "What it is made of", required=True),
        _column("test", "Jenis Uji, uji, pengujian, jenis pengujian, test type", "The kind of test", required=True),
        _column("group", "Kelompok, grup, group id", "Specimens that are averaged together"),
        _column(
            "length_mm",
            "Panjang",
            "Length of the loaded face, of one sheared joint, or of a diagonal panel",
            (0.5, 5000),
        ),
        _column(
            "width_mm",
            "Lebar",
            "Width of the loaded face or of one sheared joint; a diagonal panel's thickness",
            (0.5, 5000),
        ),
        _column("diameter_mm", "Diameter, dia", "Diameter of a cylinder or bar", (1, 1000)),
        _column(
            "area_mm2", "Luas, luas penampang", "Loaded area, instead of the sizes or as their net value", (0.5, 1e7)
        ),
        _column(
            "height_mm",
            "Tinggi",
            "Size along the load; a diagonal panel's height; a split cylinder's length",
            (1, 5000),
        ),
        _column(
            "span_mm", "Bentang, jarak tumpuan, jarak perletakan", "Between the supports, in flexure", (10, 20_000)
        ),
        _column("mass_g", "Berat, massa, weight", "Mass of the specimen", (0.01, 1e7)),
        _column(
            "cast_date",
            "Tanggal Cor, tgl cor, tanggal pembuatan, tanggal buat, date cast, casting date",
            "Day it was made",
            kind="date",
        ),
        _column("test_date", "Tanggal Uji, tgl uji, tanggal pengujian, date tested", "Day it was tested", kind="date"),
        _column(
            "age_days",
            "Umur, umur benda uji, age",
            "Age at the test, where there are no dates; the planned age of a specimen that still waits",
            (0, 36500),
            "int",
        ),
        _column(
            "specified",
            "Mutu Rencana, mutu, specified strength",
            "The concrete strength that was ordered: fc' 25, 25 MPa or K-250",
        ),
        _column("yield_load_kn", "Beban Leleh", "A bar's yield load from a dial", (1e-4, 1e7)),
        _column(
            "max_load_kn",
            "Beban Maks, beban maksimum, beban maksimal, beban, beban puncak, maximum load, failure load, peak "
            "load, load, "
            "pmax, p maks",
            "Peak load from a dial, instead of a file",
            (1e-4, 1e7),
        ),
        _column(
            "reported_strength_mpa",
            "Kuat Tekan, kekuatan, strength, compressive strength",
            "The lab's own figure, if it has one. It is only compared with the computed strength",
            (0, 1e5),
        ),
        _FILE,
        _RECORD,
        _LOAD_CHANNEL,
        _column(
            "deformation_channels",
            "Kanal Deformasi, deformation channel",
            "Gauges along the load, joined by | and averaged",
        ),
        _column("gauge_length_mm", "Panjang Ukur, gage length", "Length over which the gauges measure", (1, 5000)),
        _column("rig_weight_n", "Berat Alat, berat alat bantu", "Weight of the rig that rests on a triplet", (0, 1e5)),
        _column("precompression_mpa", "Prakompresi, pratekan", "Stress across a triplet's joints", (0, 10)),
        _EXCLUDE,
        _NOTES,
    ),
)

FRAMES = Sheet(
    "frames",
    "portal",
    (
        _column(
            "frame_id",
            "Kode Portal, kode, id, frame, portal, kode benda uji",
            "The frame's name, unique in its campaign",
            required=True,
        ),
        _column(
            "kind",
            "Jenis, tipe, jenis portal, type",
            "A bare frame, an infilled one, or a wall with no frame",
            required=True,
        ),
        _column("series", "Seri", "Tests of one programme; by default the campaign"),
        _FILE,
        _column(
            "bare_frame_id",
            "Portal Kosong, portal acuan, bare frame",
            "Its bare reference; several joined by |; campaign/id for another campaign's",
        ),
        _column(
            "drift_height_mm",
            "Tinggi Simpangan",
            "Drift is displacement over this; by default clear height plus half the beam depth",
            (200, 20_000),
        ),
        _column("clear_height_mm", "Tinggi Bersih, tinggi dinding", "Height of the panel", (200, 20_000)),
        _column(
            "clear_length_mm", "Panjang Bersih, panjang dinding, bentang bersih", "Length of the panel", (200, 30_000)
        ),
        _column("wall_thickness_mm", "Tebal Dinding", "Thickness of the wall", (15, 1500)),
        _column("opening_width_mm", "Lebar Bukaan", "Width of a door or window", (0, 30_000)),
        _column("opening_height_mm", "Tinggi Bukaan", "Height of a door or window", (0, 20_000)),
        _column(
            "column_depth_mm", "Tinggi Penampang Kolom, tebal kolom", "Column's size in the wall's plane", (40, 2000)
        ),
        _column("column_width_mm", "Lebar Kolom", "Column's size across the wall", (40, 2000)),
        _column("beam_depth_mm", "Tinggi Balok", "Depth of the beam", (40, 2500)),
        _column("beam_width_mm", "Lebar Balok", "Width of the beam", (40, 3000)),
        _column("stirrup_diameter_mm", "Diameter Sengkang, diameter begel", "Of a column's stirrups", (1, 25)),
        _column("stirrup_spacing_mm", "Jarak Sengkang, spasi sengkang, jarak begel", "At the column's top", (10, 1000)),
        _column("stirrup_legs", "Kaki Sengkang, jumlah kaki sengkang", "Across the shear; default 2", (1, 12), "int"),
        _column("stirrup_fy_mpa", "fy Sengkang, fys, fyt", "The stirrups' yield strength; default fy_mpa", (100, 1500)),
        _column("cover_mm", "Selimut, selimut beton", "Clear cover to the main bars", (3, 150)),
        _column("axial_load_kn", "Beban Aksial", "Axial load on one column, or on a wall with no frame", (0, 20_000)),
        _column("column_bars", "Tulangan Kolom", "One column's main bars, as 4D10"),
        _column("beam_bars", "Tulangan Balok", "The beam's main bars, as 4D10"),
        _column("column_steel_mm2", "Luas Tulangan Kolom", "Area of one column's main bars", (10, 1e5)),
        _column("column_tension_steel_mm2", "Luas Tulangan Tarik Kolom", "Area of those on the tension face", (5, 5e4)),
        _column("fc_mpa", "Kuat Tekan Beton, f c", "Concrete cylinder strength", (3, 150)),
        _column("ec_mpa", "Modulus Beton", "Concrete modulus", (3000, 70_000)),
        _column("fy_mpa", "Tegangan Leleh, kuat leleh", "Yield strength of the bars", (120, 1200)),
        _column("es_mpa", "Modulus Baja", "Modulus of the bars", (80_000, 300_000)),
        _column("fm_mpa", "Kuat Tekan Pasangan, f m, kuat tekan dinding", "Masonry prism strength", (0.1, 70)),
        _column("em_mpa", "Modulus Pasangan, modulus dinding", "Masonry modulus", (50, 60_000)),
        _column("unit_strength_mpa", "Kuat Tekan Bata", "Strength of the bricks or blocks", (0.3, 200)),
        _column("mortar_strength_mpa", "Kuat Tekan Mortar", "Strength of the mortar", (0.05, 100)),
        _column(
            "shear_strength_mpa", "Kuat Geser", "Shear strength of the masonry, without precompression", (0.005, 5)
        ),
        _column("density_kg_m3", "Berat Isi, berat jenis, massa jenis", "Density of the masonry", (200, 3500)),
        _column("concrete_group", "Kelompok Beton", "Group that gives fc and Ec"),
        _column("steel_group", "Kelompok Baja", "Group that gives fy and Es"),
        _column("masonry_group", "Kelompok Pasangan", "Group that gives fm, Em and density"),
        _column("unit_group", "Kelompok Bata", "Group that gives the units' strength"),
        _column("mortar_group", "Kelompok Mortar", "Group that gives the mortar's strength"),
        _column("shear_group", "Kelompok Geser", "Group that gives the shear strength"),
        _column("unit_type", "Jenis Bata, jenis unit", "Gives a default fm where no strength is known"),
        _column("unit_length_mm", "Panjang Bata", "Length of a brick or block", (25, 1500)),
        _column("unit_height_mm", "Tinggi Bata", "Height of a brick or block", (8, 1000)),
        _column("unit_width_mm", "Lebar Bata", "Width of a brick or block", (12, 1000)),
        _column("bed_joint_mm", "Siar Datar, spesi horizontal", "Thickness of a bed joint", (0, 300)),
        _column("head_joint_mm", "Siar Tegak, spesi vertikal", "Thickness of a head joint", (0, 300)),
        _column("bond", "Ikatan, susunan bata, pasangan", "The bond; by default half_brick"),
        _column(
            "strut_axial_load_kn",
            "Beban Aksial Strut",
            "Axial force on the strut in Chen's model; by default 0",
            (0, 20_000),
        ),
        _RECORD,
        _LOAD_CHANNEL,
        _column(
            "displacement_channel",
            "Kanal Simpangan, kanal perpindahan",
            "The top displacement's channel; several joined by | are averaged",
        ),
        _column("base_slip_channel", "Kanal Slip Dasar", "The base's slip, which is subtracted"),
        _column(
            "first_line",
            "Baris Pertama, baris awal, first row, start line",
            "The file's line on which the test starts, as an editor numbers it",
            (1, 1e9),
            "int",
        ),
        _column(
            "last_line",
            "Baris Terakhir, baris akhir, last row, end line",
            "The line on which it ends; with several files, in the last",
            (1, 1e9),
            "int",
        ),
        _column(
            "load_zero_kn",
            "Nol Beban, titik nol beban, load offset",
            "The logged load that stands for no load; it wins over the program's",
            (-10_000, 10_000),
        ),
        _column(
            "displacement_zero_mm",
            "Nol Simpangan, titik nol simpangan, nol perpindahan, displacement offset",
            "The logged displacement that stands for none; it wins over the program's",
            (-10_000, 10_000),
        ),
        _column(
            "peak_load_kn",
            "Beban Puncak, beban maks, beban maksimum, max load",
            "Peak of a test that has no record",
            (0.5, 10_000),
        ),
        _column("drift_at_peak_pct", "Drift Puncak", "Drift at that peak", (0, 20)),
        _EXCLUDE,
        _NOTES,
    ),
)

SHEETS = (SPECIMENS, FRAMES)
