"""A report, as a pure function of a `model.Study`.

`sections` words the study as one `document`, which `markdown` and `page` then only set.
"""
