"""What SEMO and SEMOpx publish."""
