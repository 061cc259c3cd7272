"""The cumulants and the matrices of the equations, as formulas."""
