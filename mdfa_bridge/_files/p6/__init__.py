"""Write changes into Primavera XML and XER, which hold the same records under different names."""
