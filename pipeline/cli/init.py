"""strutlab init."""

import json
from argparse import Namespace

from pipeline.cli.example import example_files
from pipeline.inbox.folders import SETTINGS_FILE, has_sheet, is_campaign_file
from pipeline.notes import StrutlabError
from pipeline.reports.blank_sheets import blank_sheet
from schemas.sheets import SHEETS

_SETTINGS = """title = {title}
# lab = "Structures Laboratory"
language = "{language}"  # of the report: "en" or "id"
synthetic = false  # true for made-up data, which is then kept out of every calibration

# The rest is needed only where a logger file leaves doubt. Remove the # to use a line.

# [logger]
# load_channel = "CH1"
# displacement_channel = "LVDT top"
# columns = ["time (s)", "load (kN)", "displacement (mm)"]  # for files without a header

# [channels."CH1"]
# unit = "kN"  # the unit after scaling
# scale = 50.0  # kN per volt or per division
"""


def init(options: Namespace) -> None:
    folder, language = options.folder, options.language
    if options.example:
        files = example_files(language)
    else:
        names = {sheet: sheet.indonesian_name if language == "id" else sheet.name for sheet in SHEETS}
        files = {f"{name}.xlsx": blank_sheet(sheet, language) for sheet, name in names.items()}
        title = json.dumps(folder.resolve().name, ensure_ascii=False)
        files[SETTINGS_FILE] = _SETTINGS.format(title=title, language=language).encode()
    if any(has_sheet(path) for path in folder.glob("*/")):
        raise StrutlabError("init.is_inbox", folder=folder, example=folder / "my-campaign")
    present = [path.name for path in folder.glob("*") if is_campaign_file(path.name)]
    if taken := present + [name for name in files if (folder / name).exists()]:
        raise StrutlabError("init.is_taken", folder=folder, file=taken[0])
    (folder / "logs").mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    shown = f'"{folder}"' if " " in str(folder) else folder
    if options.example:
        print(f"Wrote the synthetic example to {folder}. Next: strutlab run {shown}")
    else:
        print(f"Wrote {', '.join(files)} to {folder}.")
        print(f"Fill in either sheet or both, put the logger files into {folder / 'logs'}, then: strutlab run {shown}")
