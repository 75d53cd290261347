"""A fitted model: its columns, its rules and its file. None of it needs Ocean or scikit-learn."""
