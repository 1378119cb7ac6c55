"""The identities, the independent integral and Monte Carlo."""
