"""`prove`. It knows no NIG: a quantity tells it its conditions and its relations."""
