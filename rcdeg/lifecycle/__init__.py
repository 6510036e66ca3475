"""A member over its life: reliability, maintenance and design."""
