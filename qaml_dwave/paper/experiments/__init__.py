"""The experiments of the paper, and those that it leaves out, as one resumable sweep."""
