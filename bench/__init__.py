"""Long measurements. `make bench` runs them all."""
