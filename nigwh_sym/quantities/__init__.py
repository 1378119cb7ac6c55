"""Named quantities, their digits and signs, and their place in `lambdify`."""
