"""Counterexamples: their format, their store and their replay. No engine or solver is used."""
