"""The one place that makes findings. Every page asks here, so that they all tell one story.

Nothing outside this package sets a p-value against a level, or an interval against 0.
"""
