"""What the thesis derives or states about the EBT, and does not run."""
