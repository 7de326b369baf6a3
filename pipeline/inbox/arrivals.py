"""The campaigns that one run takes up: their files archived, renamed folders recognised, and their sheets read."""

from collections.abc import Collection
from functools import cached_property
from pathlib import Path

from pipeline.events import Notice, emit
from pipeline.inbox.campaign import Campaign
from pipeline.inbox.folders import Listing, is_campaign_file
from pipeline.inbox.intake import Intake
from pipeline.inbox.lab_file import ABOVE, LAB_FILE
from pipeline.inbox.letterhead import inherit_lab_files
from pipeline.store import inbox_state
from pipeline.store.held_files import remove
from pipeline.store.manifest import Manifest, load_manifest, manifest_path, save_manifest
from pipeline.store.requests import rename_requests
from pipeline.store.writing import NextDatabase
from pipeline.wording import Message


class Arrivals:
    """`gone` has the campaigns that are no more, each with its new name if it was renamed."""

    def __init__(self, database: NextDatabase, changed: list[Listing], intake: Intake) -> None:
        self.database, self.store = database, database.store
        self.intake = intake
        self.gone: dict[str, str | None] = {}
        self._listings = {listing.campaign: listing for listing in changed}
        self._manifests: dict[str, Manifest] = {}
        self._are_saved = False

    @property
    def names(self) -> list[str]:
        return [*self._manifests, *self.gone]

    def archive(self, archived: list[Path], in_inbox: Collection[str]) -> None:
        """`archived` are the manifests of campaigns that are taken up without a look at their folders."""
        self._manifests = {manifest.campaign: manifest for manifest in map(load_manifest, archived)}
        folders = inbox_state.folders(self.database)
        for name, listing in self._listings.items():
            if name in self.gone:
                continue
            manifest = self._manifests[name] = self._earlier(name) or Manifest(name, str(listing.folder))
            if manifest.folder != str(listing.folder) and Path(manifest.folder).is_dir():
                emit(Notice(Message("notice.takes_place", campaign=name, folder=manifest.folder)))
            self.intake.take_in(listing, manifest)
            if name not in folders:
                self._find_old_name(manifest, {own: path for own, path in folders.items() if own not in in_inbox})
                if not any(file.startswith(ABOVE) for file in manifest.files):
                    inbox = listing.folder.parent
                    inherit_lab_files(
                        manifest, [own for own in self._with_lab_file if Path(own.folder).parent == inbox]
                    )
            elif not (listing.stamps or listing.closed or manifest.last_good):
                # A folder that never had a readable sheet was no campaign.
                del self._manifests[name]
                self.gone[name] = None

    @cached_property
    def campaigns(self) -> list[Campaign]:
        campaigns = [Campaign(own, self.intake, self._listings.get(name)) for name, own in self._manifests.items()]
        # As early as the archive has their files, so that an interrupted run loses none.
        if self.intake.is_finished:
            self._save_manifests()
        return campaigns

    def record(self) -> None:
        # The archive before the database, so that a rebuild can never know less than the results do.
        self.intake.finish()
        if not self._are_saved:
            self._save_manifests()
        for campaign in self.campaigns:
            inbox_state.note(self.database, campaign.manifest, self._settled_digest(campaign), campaign.used)
        for name in self.gone:
            remove(manifest_path(self.store, name))
        inbox_state.forget(self.database, list(self.gone))

    @cached_property
    def _with_lab_file(self) -> list[Manifest]:
        names = inbox_state.campaigns_with_file(self.database, ABOVE + LAB_FILE)
        return [manifest for name in names if (manifest := self._earlier(name))]

    def _earlier(self, name: str) -> Manifest | None:
        path = manifest_path(self.store, name)
        return load_manifest(path) if path.exists() else None

    def _find_old_name(self, manifest: Manifest, folders: dict[str, str]) -> None:
        """A renamed folder must not count twice. `folders` are those of the campaigns that are not in this inbox."""
        hashes = [e.sha256 for file, e in manifest.files.items() if e.sha256 and not file.startswith(ABOVE)]
        for name in inbox_state.campaigns_with(self.database, hashes) if folders else []:
            if name not in folders or self.gone.get(name) or Path(folders[name]).exists():
                continue
            # Without its manifest, an interrupted run had found the same.
            if old := self._earlier(name):
                if not _is_renamed(old, manifest):
                    continue
                for file, entry in old.files.items():
                    entry.in_inbox = False
                    manifest.files.setdefault(file, entry)
                manifest.last_good |= old.last_good
                manifest.last_good_lab |= old.last_good_lab
            self._manifests.pop(name, None)
            self.gone[name] = manifest.campaign
            rename_requests(self.store, name, manifest.campaign)
            emit(Notice(Message("notice.renamed", new=manifest.campaign, old=name)))
            return

    def _save_manifests(self) -> None:
        for manifest in self._manifests.values():
            save_manifest(self.store, manifest)
        self._are_saved = True

    def _settled_digest(self, campaign: Campaign) -> str | None:
        """The listing that needs no further run: empty while a file has yet to be had, None without a listing."""
        if (listing := self._listings.get(campaign.name)) is None:
            return None
        is_whole = all(entry.stamp for entry in campaign.manifest.files.values() if entry.in_inbox)
        return listing.digest if is_whole else ""


def _is_renamed(old: Manifest, new: Manifest) -> bool:
    """Whether a new campaign has all the very files of one whose folder is gone. Its sheets alone may be a template."""
    had = {file: entry.sha256 for file, entry in old.files.items() if entry.in_inbox and not file.startswith(ABOVE)}
    has_sheet = any(map(is_campaign_file, had)) or any(file in had for file, _ in old.last_good.values())
    return has_sheet and all(file in new.files and new.files[file].sha256 == had[file] for file in had)
