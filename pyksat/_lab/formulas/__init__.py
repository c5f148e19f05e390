"""`generate`, and the families of formulas that it makes."""
