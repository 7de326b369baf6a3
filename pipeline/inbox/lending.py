"""Lets `strutlab check` know what has left the inbox, without writing to the store."""

import shutil
from pathlib import Path

from pipeline.inbox.folders import scan
from pipeline.store.archive import Archive
from pipeline.store.folder import Store
from pipeline.store.manifest import load_manifest, manifest_path, save_manifest


def lend_archive(raw: Path, lender: Store, scratch: Store) -> None:
    for listing in scan(raw, lender.root, ())[0]:
        if not (path := manifest_path(lender, listing.campaign)).exists():
            continue
        manifest = load_manifest(path)
        manifest.files = {file: entry for file, entry in manifest.files.items() if file not in listing.stamps}
        for sha256 in filter(None, (entry.sha256 for entry in manifest.files.values())):
            source, target = (Archive(store.archive).path(sha256) for store in (lender, scratch))
            if source.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
        save_manifest(scratch, manifest)
