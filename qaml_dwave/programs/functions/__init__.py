"""Python functions as sides: importing them, reading their hints, and calling them safely."""
