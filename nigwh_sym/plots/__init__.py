"""The pictures behind `nigwh_sym.plot`. Every number in them comes from `evaluate`."""
