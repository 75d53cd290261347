"""Training on files of rows, and predicting for them."""
