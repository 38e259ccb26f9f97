"""Plans through MPXJ. No Java object leaves this package."""
