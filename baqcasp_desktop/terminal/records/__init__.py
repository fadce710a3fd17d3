"""What the terminal's own records say: operators' rates, ships' stowage and past calls."""
