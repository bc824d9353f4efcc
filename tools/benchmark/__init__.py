"""Runs Emplace beside its peers, checks every answer, and writes the performance page."""
