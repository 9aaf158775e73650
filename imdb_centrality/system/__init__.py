"""What the operating system gives and withholds: files, memory and cores."""
