"""The same rules for OR-Tools CP-SAT, as a peer. Never import it beside highspy or PuLP.

Workbooks hold no pins and no frozen past, so it knows neither.
"""
