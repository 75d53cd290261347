"""Boolean networks, their bit-parallel evaluation, and fields encoded as bits."""
