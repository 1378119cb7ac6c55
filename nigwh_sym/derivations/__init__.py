"""Derivations: the engine's own steps, as one record that is both displayed and checked."""
