"""Checking and measuring an embedding."""
