"""The mathematics: what typed evidence proves. No JSON is read here."""
