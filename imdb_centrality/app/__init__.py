"""What the commands and the API do. Each question has a module, named as its command is.

A question is asked of a `scope.Scope`. It reads what is stored, and for the rest takes snapshots
from `loader.py`, has `searches.py` search them, and stores what was found.
"""
