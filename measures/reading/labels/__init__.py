"""Labels and numbers as people write them: spelling, missing values, scales and order."""
