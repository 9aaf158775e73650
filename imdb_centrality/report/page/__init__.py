"""The report as one web page, which needs nothing but itself."""
