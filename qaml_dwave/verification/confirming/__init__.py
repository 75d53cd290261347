"""The confirming step: candidates are run on the real sides, or weighed against logs."""
