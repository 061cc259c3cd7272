"""From data to a drift matrix: sample cumulants, estimators, uncertainty and the study."""
