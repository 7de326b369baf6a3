"""One reader for every logger file: it finds the structure and knows no vendor.

A record passes once through these, in this order:

    reader          bytes, `packed` or not, to records, parted at their `boundaries` or by a `name_column`
    rules           the units, scales and sums of campaign.toml
    excerpt         the files, record and lines that a sheet's row names
    roles           which channel is the load, the displacement, a gauge
    false_readings  empty cells, sentinels and spikes are left out
    to_signals      arrays of one length in N, mm and s, with the doubts about them

Where channels are summed or interpolated on the way, their false readings go first, or they would be smeared.
"""
