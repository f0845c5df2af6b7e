"""The forest of section 4.3: plants that compete for light."""
