"""Reading numbers, exact signs, named quantities, `evaluate` and `prove`. Knows no NIG."""
