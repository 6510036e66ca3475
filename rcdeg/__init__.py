"""What corrosion does to a reinforced-concrete member over its life, and what that costs."""
