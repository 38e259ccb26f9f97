import signal

# A run started in the background inherits an ignored SIGINT, and the Ctrl-C tests would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)
