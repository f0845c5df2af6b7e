"""The Escalator Boxcar Train thesis."""
