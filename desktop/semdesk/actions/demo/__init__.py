"""An invented participant: its own files, public prices and statements. The same seed gives the same sample."""

SAMPLE_MARK = ".semdesk-sample"
"""The file that marks a folder as a sample. It lists a digest of every file that was written there."""
