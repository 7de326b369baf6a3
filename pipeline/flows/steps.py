"""The steps of a run, in order. Prefect and --direct both come through here."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from pipeline.flows import intake
from pipeline.flows.campaign import Campaign
from pipeline.flows.due import Due, RunOptions
from pipeline.flows.inbox import Listing
from pipeline.flows.jobs import Job, Updater
from pipeline.flows.planning import own_sheets
from pipeline.flows.planning.analyses import analysis_jobs
from pipeline.flows.planning.duplicates import duplicate_jobs
from pipeline.flows.planning.struts import StrutJobs
from pipeline.flows.planning.walls import wall_jobs
from pipeline.flows.runner import Runner
from pipeline.notes import Note
from pipeline.store import inbox_state
from pipeline.store.ledger import Ledger
from pipeline.store.manifest import Manifest, load_manifest, manifest_path, save_manifest
from pipeline.store.requests import rename_requests
from pipeline.store.samples import unused_samples
from pipeline.store.writing import next_database, utc_now


def process(options: RunOptions, due: Due, runner: Runner) -> None:
    """For the store's sole writer."""
    with next_database(options.store, options.wait_s) as database:
        run = _Run(options, due, runner, Ledger(database, options.command, utc_now()))
        try:
            runner.step("Archive new files", run.archive_files)
            runner.step("Read and validate the sheets", run.read_sheets)
            runner.step("Reduce material tests", run.reduce_materials)
            runner.step("Reduce lateral tests", run.reduce_frames)
            runner.step("Subtract bare frames", run.subtract_bare_frames)
            if options.command != "check":
                runner.step("Fit and calibrate struts", run.calibrate_struts)
                runner.step("Update the analyses", run.update_analyses)
            runner.step("Store the results", run.record)
        finally:
            runner.close()
            run.intake.close()
        unused = unused_samples(database, everywhere=options.command == "rebuild")
    for path in unused:
        path.unlink(missing_ok=True)


class _Run:
    def __init__(self, options: RunOptions, due: Due, runner: Runner, ledger: Ledger) -> None:
        self.options, self.due, self.ledger, self.runner = options, due, ledger, runner
        self.store, self.database = options.store, ledger.database
        self.update = Updater(ledger, runner, force=options.command == "rebuild").update
        self.manifests: dict[str, Manifest] = {}
        self.listings = {listing.campaign: listing for listing in due.changed}
        self.campaigns: list[Campaign] = []
        self.renamed: dict[str, str] = {}
        self.dropped: list[str] = []
        self._are_saved = False
        self.intake = intake.Intake(options.store, options.settle_s)

    @property
    def scope(self) -> list[str]:
        return [*self.manifests, *self.renamed, *self.dropped]

    def archive_files(self) -> None:
        first_runs = (
            listing for name, listing in self.listings.items() if not manifest_path(self.store, name).exists()
        )
        self.runner.expect(sum(len(listing.stamps) for listing in first_runs))
        self.intake.archive.sweep()
        self.manifests = {manifest.campaign: manifest for manifest in map(load_manifest, self.due.archived)}
        folders = inbox_state.folders(self.database)
        for name, listing in self.listings.items():
            if name in self.renamed:
                continue
            manifest = self.manifests[name] = intake.earlier_manifest(listing, self.store)
            if manifest.folder != str(listing.folder) and Path(manifest.folder).is_dir():
                self.runner.say(
                    f"Note: this {name} takes the place of the one in {manifest.folder}. If they differ, rename one."
                )
            self.intake.take_in(listing, manifest)
            if name not in folders:
                self._find_old_name(manifest, folders)
            elif not (listing.stamps or listing.closed or manifest.last_good):
                # A folder that never had a readable sheet was no campaign.
                del self.manifests[name]
                self.dropped.append(name)
        if self.options.dask:
            self.intake.finish()  # Other machines see the archive, and not the inbox.

    def _find_old_name(self, manifest: Manifest, folders: dict[str, str]) -> None:
        """A renamed folder must not count twice."""
        sheets = [entry.sha256 for entry in manifest.files.values() if entry.sha256]
        for name in inbox_state.campaigns_with(self.database, sheets) if folders else []:
            path = manifest_path(self.store, name)
            gone = name not in (*self.due.in_inbox, *self.renamed) and not Path(folders[name]).exists()
            # Without its manifest, an interrupted run had found the same.
            old = load_manifest(path) if gone and path.exists() else None
            if gone and (old is None or intake.is_renamed(old, manifest)):
                for file, entry in old.files.items() if old else []:
                    entry.in_inbox = False
                    manifest.files.setdefault(file, entry)
                manifest.last_good |= old.last_good if old else {}
                self.manifests.pop(name, None)
                self.renamed[name] = manifest.campaign
                self.runner.say(f"Note: {manifest.campaign} is {name} under a new name.")
                return

    def read_sheets(self) -> None:
        self.campaigns = [Campaign(manifest, self.intake) for manifest in self.manifests.values()]
        for campaign in self.campaigns:
            for folder in self.listings[campaign.name].closed if campaign.name in self.listings else []:
                message = "This folder cannot be listed. Check its permissions; its archived files stand in."
                campaign.outcome.tell([Note("error", "unreadable_folder", message)], folder)
        if self.intake.is_finished:
            self._save_manifests()
        self.update("campaign", map(own_sheets.campaign_job, self.campaigns), self.scope)

    def reduce_materials(self) -> None:
        self._update_rows("specimen", chain.from_iterable(map(own_sheets.specimen_jobs, self.campaigns)))
        specimens = self.ledger.current("specimen", self.scope)
        groups = (
            job for campaign in self.campaigns for job in own_sheets.group_jobs(campaign, specimens, self.database)
        )
        self.update("group", groups, self.scope)

    def reduce_frames(self) -> None:
        frames = (job for campaign in self.campaigns for job in own_sheets.frame_jobs(campaign, self.database))
        self._update_rows("frame", frames)
        self.update("lateral_test", chain.from_iterable(map(own_sheets.lateral_jobs, self.campaigns)), self.scope)
        self.update("duplicate", duplicate_jobs(self.database))

    def subtract_bare_frames(self) -> None:
        self.update("wall", wall_jobs(self.ledger))

    def calibrate_struts(self) -> None:
        jobs = StrutJobs(self.ledger)
        self.update("published_struts", jobs.published())
        self.update("fit", jobs.fits())
        self.update("calibrated_strut", jobs.calibrated())
        self.update("scores", jobs.scores())

    def update_analyses(self) -> None:
        for name in self.renamed:
            rename_requests(self.store, name, self.renamed[name])
        self.update("analysis", analysis_jobs(self.database))

    def record(self) -> None:
        # The archive before the database, so that a rebuild can never know less than the results do.
        self.intake.finish()
        self._save_manifests()
        for campaign in self.campaigns:
            inbox_state.note(
                self.database,
                campaign.manifest,
                _settled_digest(campaign, self.listings.get(campaign.name)),
                campaign.used,
            )
        gone = [*self.renamed, *self.dropped]
        for name in gone:
            manifest_path(self.store, name).unlink(missing_ok=True)
        inbox_state.forget(self.database, gone)
        self.ledger.close(self.intake.count)

    def _save_manifests(self) -> None:
        """As early as the archive has their files, so that an interrupted run loses none."""
        if not self._are_saved:
            for campaign in self.campaigns:
                save_manifest(self.store, campaign.manifest)
        self._are_saved = True

    def _update_rows(self, stage: str, jobs: Iterable[Job]) -> None:
        """Say so when rows have left, since a reused folder name takes the earlier ones away."""
        left = Counter(campaign for campaign, _ in self.update(stage, jobs, self.scope) if campaign not in self.renamed)
        for campaign, count in left.items():
            self.runner.say(
                f"Note: {count} {stage}(s) are no longer in the sheet of {campaign}, and went to the history."
            )


def _settled_digest(campaign: Campaign, listing: Listing | None) -> str | None:
    """The listing that needs no further run: empty while a file has yet to be had, None without a listing."""
    if listing is None:
        return None
    return listing.digest if all(entry.stamp for entry in campaign.manifest.files.values() if entry.in_inbox) else ""
