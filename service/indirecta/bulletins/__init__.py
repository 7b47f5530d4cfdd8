"""From stored runs to the description of a bulletin, which `indirecta_reports` typesets.

A new method gets a section with no change here. What it says is the method's `Display`.
"""
