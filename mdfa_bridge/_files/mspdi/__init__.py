"""Write changes into MS Project XML."""
