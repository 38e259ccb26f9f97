"""MS Project's and P6's scheduling rules, stated in the solver's model."""
