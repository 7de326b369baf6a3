"""strutlab init."""

import json
from argparse import Namespace

from pipeline.cli.example import example_files
from pipeline.cli.printing import answer
from pipeline.inbox.folders import SETTINGS_FILE, has_sheet, is_campaign_file
from pipeline.notes import StrutlabError
from pipeline.reports.blank_sheets import blank_sheet
from pipeline.wording import Message, Wording
from schemas.sheets import SHEETS


def init(options: Namespace) -> None:
    folder, language = options.folder, options.language
    if options.example:
        files = example_files(language)
    else:
        names = {sheet: sheet.indonesian_name if language == "id" else sheet.name for sheet in SHEETS}
        files = {f"{name}.xlsx": blank_sheet(sheet, language) for sheet, name in names.items()}
        title = json.dumps(folder.resolve().name, ensure_ascii=False)
        files[SETTINGS_FILE] = Wording(language)("init.settings", title=title).encode()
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
        answer(Message("init.wrote_example", folder=folder, quoted=shown))
    else:
        answer(Message("init.wrote", files=list(files), folder=folder, logs=folder / "logs", quoted=shown))
