"""From JSON to typed evidence, within limits on the work. Nothing is proved here."""
