"""The public functions. Each joins the folders above it, and the commands call the same ones."""
