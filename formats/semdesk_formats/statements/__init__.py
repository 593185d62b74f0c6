"""Settlement statements and reports, in any plausible arrangement of the fields that SEMO documents."""
