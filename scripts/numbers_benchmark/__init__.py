"""Numeric problems whose worst case is known, and the rivals that search them."""
