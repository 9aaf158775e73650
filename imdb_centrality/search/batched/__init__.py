"""The default method: 512 searches at once, most of them for a bundle of sources."""
