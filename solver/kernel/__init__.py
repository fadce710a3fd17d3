"""The compiled core. Time is in periods here, and rates are in moves a period."""
