"""What campaign.toml says about a campaign's logger files."""

from dataclasses import dataclass

from pipeline.ingest.units import Unit


@dataclass(frozen=True)
class ChannelRule:
    """The channel `name` is (its sources, summed or averaged, less `offset`) times `scale`, in `unit`."""

    name: str
    sources: tuple[str, ...] = ()
    average: bool = False
    unit: Unit | None = None
    scale: float | None = None
    flip: bool = False
    offset: float = 0.0


@dataclass(frozen=True)
class LoggerSettings:
    columns: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    load_channel: str | None = None
    displacement_channel: str | None = None
    base_slip_channel: str | None = None
    deformation_channels: str | None = None
    rules: tuple[ChannelRule, ...] = ()
