"""The Analysis tab, the selected vessel's explanation and the scenario picker."""
