"""kinflux in Python."""
