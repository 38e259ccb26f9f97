"""The planner's file as bytes: recognised, checked and patched, without Java."""
