"""Digits: error bounds, the dilogarithm, quadrature and Gauss rules. Knows no NIG."""
