"""From a plan and the planner's settings to a front of better plans."""
