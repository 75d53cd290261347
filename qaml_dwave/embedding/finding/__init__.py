"""The ways to find chains: native cliques, minorminer, place and route, and repair."""
