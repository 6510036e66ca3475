"""Study files, their analyses, worker processes, checkpoints and result folders. Start from `rcdeg.run`."""
