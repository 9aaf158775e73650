"""What the commands and the API do: each question, from stored results or by a search."""
