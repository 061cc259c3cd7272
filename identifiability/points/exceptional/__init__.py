"""Parameters at which a generically identifiable model is not identifiable."""
