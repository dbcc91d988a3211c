"""From the fares of a network to the one machine that the searches run. See `tables/tariff.py`."""
