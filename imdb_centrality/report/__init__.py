"""A report, as a pure function of a `model.Study`.

`sections` writes the study up as one `document`, which `markdown` and `page` then render.
"""
