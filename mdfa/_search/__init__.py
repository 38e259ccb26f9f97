"""The compiled search. docs/search.md describes it."""
