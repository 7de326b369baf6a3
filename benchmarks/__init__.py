"""Speed and memory as ratios within one run, and the scripts behind the manual's figures."""
