"""An invented participant: its own files, public prices and statements. The same seed gives the same sample."""
