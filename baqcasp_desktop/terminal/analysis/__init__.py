"""Why a plan is as it is, what would help, and how sure it is."""
