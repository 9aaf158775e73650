"""Files as people save them, read as lines or as tables of text. It knows nothing of films."""
