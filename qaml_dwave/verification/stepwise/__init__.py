"""The steps of `verify` one at a time, as objects for those who bring their own sampler."""
