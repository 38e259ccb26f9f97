"""Other ways to do an activity, and where planners enter them."""
