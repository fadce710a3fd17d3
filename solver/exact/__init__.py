"""The rules as a mixed-integer linear programme, in PuLP, solved by HiGHS (see docs/milp.md)."""
