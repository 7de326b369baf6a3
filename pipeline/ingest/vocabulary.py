"""What the words in a channel's name say about it. Units decide first; these only break ties."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower case, without accents, and with single spaces for punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", " ", unicodedata.normalize("NFC", letters).casefold()).strip()


class Words:
    """Finds any of `parts` within a name, or any of `whole` as a word of its own."""

    def __init__(self, parts: str, whole: str = "") -> None:
        patterns = [re.escape(fold(part)) for part in parts.split()]
        patterns += [rf"(?<![a-z]){re.escape(fold(word))}(?![a-z])" for word in whole.split()]
        self._pattern = re.compile("|".join(patterns))

    def __call__(self, name: str) -> bool:
        return any(self._pattern.search(fold(text)) for text in (name, re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


LOAD = Words(
    "load force kraft beban fuerza força forza carga carico kracht kuvvet нагрузка сила усилие "
    "荷重 試験力 载荷 荷载 力 "
    "하중",
    "gaya last charge effort siła yük shear p f",
)
DISPLACEMENT = Words(
    "displ defl deform simpangan perpindahan lendutan defleksi weg déplacement desplaz spostamento lvdt extens travel "
    "stroke position перемещение 変位 位移 변위",
    "disp dial delta",
)
TIME = Words("time zeit temps tiempo tempo waktu время 時間 日時 时间", "t detik")
COUNTER = Words("index record sample scan point nomor", "no nr n step cycle cycles siklus")
STRAIN = Words("strain dehnung regangan ひずみ 应变", "eps epsilon ε")
ELONGATION = Words("elongat elongasi perpanjangan pertambahan mulur extension pemendekan shortening")
DRIFT = Words("drift")
STRESS = Words("stress tegangan spannung contrainte esfuerzo tensão strength 応力 应力", "sigma σ kuat teg")
TRUE_STRESS = Words("wahre", "true cauchy")
PRESSURE = Words("pressure tekanan manometer hydraul hidrol", "oil oli druck")
SPECIMEN = Words("specimen spesimen benda_uji portal probe 試験体", "frame sample sampel id kode code wall dinding bu")

SET_POINT = Words(
    "soll setpoint set_point command consigne commande target demand perintah consigna error fehler limit "
    "指令 目標 设定",
    "cmd sp setpt program rate desired rencana",
)
AUXILIARY = Words(
    "preload pre_load vorlast vorkraft prabeban beban_awal excit eksitasi supply catu batter offset calib kalibrasi "
    "capacity kapasitas temperat suhu",
    "tare tara zero exc vcc ref gain temp",
)
PROGRESS = Words("page halaman seite segment block blok stage tahap phase fase acquisition date tanggal", "hal")
SUMMARY = Words("maximum minimum maksimum fmax pmax ultimate puncak bruch 最大", "max min maks peak break")
MASS = Words("mass berat gewicht weight bobot")
AVERAGE = Words("mittel average moyenne rerata 平均", "mean avg rata")
LATERAL = Words("lateral horizontal horisontal 水平")
VERTICAL = Words("vertical vertikal axial aksial normal gravit 鉛直")
TRANSVERSE = Words("lateral transvers circumf radial hoop quer melintang 横")
BASE = Words("slip base footing foundation pondasi fondasi uplift dasar sloof")
CROSSHEAD = Words("crosshead cross_head travers stroke piston actuator kolben machine maschine mesin position", "ram")
GAUGE = Words("extensom ekstensom lvdt gauge gage clip aufnehmer compressom deform", "dial def")


def has_role(name: str) -> bool:
    return LOAD(name) or DISPLACEMENT(name) or TIME(name) or STRAIN(name)
