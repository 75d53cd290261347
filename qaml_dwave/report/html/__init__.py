"""Results as one HTML page that loads nothing from anywhere."""
