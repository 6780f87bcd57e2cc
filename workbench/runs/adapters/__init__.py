"""What can stand as an algorithm: an Algorithm class, a function or a program."""
