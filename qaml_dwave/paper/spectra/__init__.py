"""An ideal anneal of a small model: its levels, its gap, its evolution and a schedule for it."""
