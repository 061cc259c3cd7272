"""The Lyapunov equations: their index pattern, their matrices and their solvers."""
