from nigwh_sym.proving.exact import Outcome


def order_of(gap):
    return None


def at_every_order(gap, k, setting):
    return Outcome(False)
