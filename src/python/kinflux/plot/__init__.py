"""Pictures of what kinflux writes."""
