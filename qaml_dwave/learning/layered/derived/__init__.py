"""Later layers: features built from earlier ones, each kind found from the rows alone."""
